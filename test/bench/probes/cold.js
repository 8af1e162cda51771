// One cold start. Nothing is imported ahead of the clock, so the library pays for all that it loads.
const { library, options = {} } = JSON.parse(process.argv[2]);

const begin = performance.now();
const { start } = await import(`../.tmp/${library}.cold.js`);
const instances = start(options);
const cold = performance.now() - begin;

const { checkColdStart } = await import('../check.js');
checkColdStart(instances);
console.log(JSON.stringify({ cold }));
