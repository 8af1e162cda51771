// One cold start: the clock runs from before the library is imported until every service is built.
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';

const url = pathToFileURL(process.argv[2]).href;
const begin = process.cpuUsage();
const { services } = await import(url);
const { user, system } = process.cpuUsage(begin);

assert.equal(services[999].s499, services[499]);
console.log((user + system) / 1000);
