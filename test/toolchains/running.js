// For programs that keep running, such as servers and watchers.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

/** Calls `check` until it stops throwing, and gives its result. */
export async function eventually(check, timeoutMs = 60_000) {
  for (const deadline = Date.now() + timeoutMs; ; await sleep(50)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Starts a Node program, which is stopped at the end of the test `t`. */
export function startNode(t, cwd, ...args) {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, NO_COLOR: '1' } });
  const exited = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const stop = () => (child.kill(), exited);
  t.after(stop);

  /** Resolves to the match, once the program has printed one. */
  const prints = (pattern) =>
    eventually(() => {
      if (!pattern.test(output)) throw new Error(`${args.join(' ')} has not printed ${pattern}, but:\n${output}`);
      return output.match(pattern);
    });
  const address = async () => (await prints(/http:\/\/127\.0\.0\.1:\d+\//))[0];
  return { output: () => output, prints, address, stop };
}
