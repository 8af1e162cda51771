// Loaded before each sample. Checks its `// =>` claims, and reports each one that held on file descriptor 3.
import { deepStrictEqual } from 'node:assert';
import { writeSync } from 'node:fs';

globalThis.__claim = (id, actual, expected) => {
  try {
    deepStrictEqual(actual, expected);
  } catch (error) {
    // Not thrown, because a sample's own catch block could swallow it.
    writeSync(2, `${error.message}\n`);
    process.exitCode = 1;
    return;
  }
  writeSync(3, `${id}\n`);
};
