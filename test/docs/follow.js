// Follows a page as a reader would, in a real project: saves its files, runs its commands and compares their output.
// CONTRIBUTING.md lists the marks that a page uses for this.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { marked } from 'marked';
import { checkout } from '../package/packed.js';
import { eventually, readersEnv, start } from '../toolchains/running.js';

/** Each code block of a page, with the comment before it and the `text` block after it. */
export function stepsOf(text) {
  const tokens = marked.lexer(text).filter(({ type }) => type !== 'space');
  return tokens.flatMap((token, index) => {
    if (token.type !== 'code') return [];
    const [before, after] = [tokens[index - 1], tokens[index + 1]];
    return {
      language: token.lang,
      text: token.text,
      file: /^(?:\/\/|#) file: (\S*\/\S+)\n/.exec(token.text)?.[1],
      mark: before?.type === 'html' ? /<!-- (.*) -->/.exec(before.text)?.[1] : undefined,
      output: after?.lang === 'text' ? after.text : undefined,
    };
  });
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

/** Whether `output` has each line of `expected`, in that order and no more often. */
function assertHasLines(output, expected) {
  const lines = expected.split('\n');
  assert.deepEqual(
    output.split('\n').filter((line) => lines.includes(line)),
    lines,
    `It printed:\n${output}`,
  );
}

/** Follows the page at `path` from `folder`, and returns the folder that it ends in. */
export async function follow(t, path, folder, tarball) {
  const text = readFileSync(join(checkout, path), 'utf8')
    .replaceAll('git+file:///path/to/tenon-di', tarball)
    .replace(/\b3000\b/g, await freePort());
  let running;

  for (const { language, text: code, file, mark, output } of stepsOf(text)) {
    if (file) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), `${code}\n`);
    } else if (mark === 'printed by the running program') {
      await eventually(() => assertHasLines(running.output(), code), 10_000);
    } else if (mark === 'keeps running') {
      await running?.stop();
      running = start(t, folder, 'bash', '-c', code);
      await running.address();
    } else if (language === 'sh') {
      folder = runCommands(code, folder, mark === 'fails', output);
    }
  }
  await running?.stop();
  return folder;
}

/** Returns the folder that the commands end in. */
function runCommands(commands, cwd, shouldFail, expected) {
  const { status, output } = spawnSync('bash', ['-ec', `trap 'pwd >&3' EXIT\nexec 2>&1\n${commands}`], {
    cwd,
    env: readersEnv,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    timeout: 600_000,
  });
  const report = `${commands}\nexited with ${status}, and printed:\n${output[1]}`;
  assert.equal(status, shouldFail ? 1 : 0, report);
  if (expected !== undefined) assert.equal(output[1].trim(), expected, report);
  return output[3].trim();
}
