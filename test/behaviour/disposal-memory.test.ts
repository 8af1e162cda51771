import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import {
  bind,
  bindEach,
  Container,
  defineModule,
  defineScope,
  factory,
  lazy,
  named,
  owned,
  provider,
  token,
  value,
} from 'tenon-di';
import { journal, service, settle } from './support.js';

setFlagsFromString('--expose-gc');
const collectGarbage: () => void = runInNewContext('gc');

/** Whether the object that `make` returns is still held by anything. */
async function isHeld(make: () => object | Promise<object>) {
  const reference = new WeakRef(await make());
  for (let round = 0; round < 3 && reference.deref(); round++) {
    await settle();
    collectGarbage();
  }
  return reference.deref() !== undefined;
}

const Data = token<object>('Data');
const Request = defineScope('request', { data: Data });
const Reader = service('Reader', 'scoped', [Data]);
const Resource = journal().resource('Resource');
const app = new Container([
  Request,
  bindEach('log').toFactory([], () => ({}), { lifetime: 'scoped' }),
  bind('slow').toAsyncFactory([], async () => 0, { lifetime: 'scoped' }),
]);

describe('a long-lived container', () => {
  it('holds a scope that has something to dispose, and the scopes above it', async () => {
    const held = await isHeld(() => {
      const middle = app.createScope();
      middle.createScope().get(Resource);
      return middle;
    });
    expect(held).toBe(true);
  });

  const released: Record<string, () => object | Promise<object>> = {
    'a transient asked of the root': () => app.get(Resource),
    "what a singleton's provider made": () => app.get(service('Pool', 'singleton', [provider(Resource)])).args[0].get(),
    "what a singleton's factory made": () => app.get(service('Pool', 'singleton', [factory(Resource)])).args[0](),
    'a dropped scope with nothing to dispose': () => app.createScope(Request, { data: {} }).get(Reader).args[0],
    'such a scope after async work': async () => {
      const scope = app.createScope();
      await scope.getAsync('slow');
      return scope;
    },
    'a scope whose last disposable descendant has gone': async () => {
      const middle = app.createScope();
      const inner = middle.createScope();
      inner.get(Resource);
      await inner.dispose();
      return middle;
    },
    'a disposed owned scope': async () => {
      const job = app.get(owned(Resource));
      await job.dispose();
      return job.value;
    },
    "a dropped child's value": () => app.createChild([bind(Data).toValue({})]).get(Reader).args[0],
    "what a dropped child's factory closed over": () => {
      const data = {};
      return app.createChild([bind(Data).toFactory([], () => data)]).get(Reader).args[0];
    },
    "a constant in a dropped child's deps": () => app.createChild([bind(Data).toAlias(value({}))]).get(Reader).args[0],
    'a constant that was asked for': () => app.get(lazy(value({}))).get(),
    "a value in a dropped child's module": () =>
      app.createChild([defineModule('feature', [bind(Data).toValue({})])]).get(Reader).args[0],
    'a class that was asked for once': () => {
      const Once = service('Once');
      app.get(Once);
      return Once;
    },
    'a name of a family, however often it was asked for': () => {
      const name = named('log', 'request 1');
      for (let i = 0; i < 10; i++) app.createScope().get(name);
      return name;
    },
  };

  it.each(Object.entries(released))('does not hold %s', async (_, make) => {
    expect(await isHeld(make)).toBe(false);
  });
});

it('lets go of the instances and inputs of a disposed scope that is itself still held', async () => {
  const scope = app.createScope(Request, { data: {} });
  const held = await isHeld(async () => {
    const made = scope.get(named('log', 'held')) as { data?: object };
    made.data = scope.get(Data);
    await scope.dispose();
    return made.data;
  });
  expect([held, scope.disposed]).toEqual([false, true]);
});

it('lets go of a setting that has been replaced again and again, although a provider has read it', async () => {
  const root = new Container([bind(Data).toValue({})]);
  const setting = root.get(provider(Data));
  const held = await isHeld(() => {
    const values = [{}, {}, {}, {}, {}, {}, {}];
    for (const each of values) {
      root.replace([bind(Data).toValue(each)]);
      expect(setting.get()).toBe(each);
    }
    return values[3];
  });
  expect([held, setting.get()]).toEqual([false, {}]);
});
