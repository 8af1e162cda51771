#!/usr/bin/env node
// The process around a command: its streams and its exit. The user's module runs in here too, and may print, exit or
// leave a server listening.
import { run } from './commands.js';
import { exitCodes } from './outcome.js';

const { stdout, stderr } = process;
const writeOut = stdout.write.bind(stdout);
const writeError = stderr.write.bind(stderr);

// What the module logs must not end up in the middle of `tenon graph > services.svg`.
stdout.write = writeError;

// Each write reports its own failure, below. Without listeners it would be thrown as well.
stdout.on('error', () => {});
stderr.on('error', () => {});

// Without this, a module that calls process.exit(0) would pass `tenon check` unchecked.
function reportEarlyExit(): void {
  writeError(
    'tenon: The process ended before the command was done: the module exited, crashed or awaits something for ever.\n' +
      'Export the container from a module that does not start the application.\n',
  );
  process.exitCode = exitCodes.failed;
}

/** Resolves once the text has left the process. A pipe takes it in pieces, and process.exit() would drop the rest. */
function send(write: typeof writeOut, text: string): Promise<NodeJS.ErrnoException | null | undefined> {
  return new Promise((resolve) => write(text, resolve));
}

process.on('exit', reportEarlyExit);
// The arguments are taken away, so that a module which reads its own does not trip over them.
const { exitCode, output = '', remark = '' } = await run(process.argv.splice(2), (text) => send(writeError, text));

const failure = await send(writeOut, output);
// A reader such as `head` may stop early; a full disk is another matter.
const lost = failure && failure.code !== 'EPIPE' ? `tenon: Cannot write the output: ${failure.message}\n` : '';
await send(writeError, remark + lost);

process.off('exit', reportEarlyExit);
process.exit(lost ? exitCodes.failed : exitCode);
