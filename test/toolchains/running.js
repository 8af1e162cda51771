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

/** The environment without what npm and the test runner have added to it. */
export const readersEnv = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_TEST_|NODE_PATH$)/.test(name))),
  NO_COLOR: '1',
};

/** Starts a program. It is stopped at the end of the test `t` as by Ctrl+C, together with the processes that it has started. */
export function start(t, cwd, command, ...args) {
  const child = spawn(command, args, { cwd, env: readersEnv, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  let isRunning = true;
  const exited = once(child, 'close').then(() => (isRunning = false));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const stop = () => (isRunning && process.kill(-child.pid, 'SIGINT'), exited);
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
