// The built package beside other polyfills of Reflect's metadata, each order in a process of its own.
import { expect, it } from 'vitest';
import { checkout, requireBuild, run } from './packed.js';

/** What tsc makes of a class with a dependency, under a decorator that returns a subclass. */
const declare = `
  class Db {}
  const { Container, Injectable } = await import('tenon-di');
  Injectable()(Db);
  const decorators = [(Base) => class extends Base {}, Injectable(), Reflect.metadata('design:paramtypes', [Db])];
  const Orders = Reflect.decorate(decorators, class { constructor(db) { this.db = db; } });
  const resolved = new Container().get(Orders).db instanceof Db;
`;

function outcome(program: string) {
  requireBuild();
  return JSON.parse(run(checkout, process.execPath, '--input-type=module', '-e', program));
}

const polyfills = ['@abraham/reflection', 'core-js/full/reflect/index.js', 'reflect-metadata-0.1', 'reflect-metadata'];

it.each(polyfills)('keeps %s working when that was loaded first', (polyfill) => {
  const seen = outcome(`
    await import('${polyfill}');
    class Earlier {}
    class Later {}
    Reflect.defineMetadata('route', '/earlier', Earlier);
    const { getMetadata } = Reflect;
    ${declare}
    Reflect.defineMetadata('route', '/later', Later);
    console.log(JSON.stringify([resolved, Reflect.getMetadata('route', Earlier), getMetadata('route', Later)]));
  `);
  expect(seen).toEqual([true, '/earlier', '/later']);
});

it.each(polyfills)('works when %s is loaded later', (polyfill) => {
  const seen = outcome(`
    (await import('tenon-di')).Injectable();
    await import('${polyfill}');
    ${declare}
    console.log(resolved);
  `);
  expect(seen).toBe(true);
});
