// One build's work for the plugin, in a new process: each file in turn, with its source map and the files that it leads to.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import tenon from 'tenon-di/vite';

const { root, files } = JSON.parse(readFileSync(0, 'utf8'));
const texts = files.map((file) => readFileSync(file, 'utf8'));
const host = { addWatchFile() {}, resolve: async (id) => ({ id }) };

/** The processor time for all the files, in milliseconds. */
async function time(codes, check) {
  const [{ transform }] = tenon({ root });
  const begin = process.cpuUsage();
  for (const [i, file] of files.entries()) check(await transform.call(host, codes[i], file), i);
  const { user, system } = process.cpuUsage(begin);
  return (user + system) / 1000;
}

const strangers = texts.map((text) => text.replace('tenon-di', 'other-di'));
const skipped = await time(strangers, (result) => assert.equal(result, undefined));
const transformed = await time(texts, ({ code, map }, i) => {
  assert.ok(map.mappings && (i === 0 || code.includes(`.Service${i - 1}`)));
});
console.log(JSON.stringify({ skipped, transformed }));
