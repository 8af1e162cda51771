import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { bind, Container, defineScope, factory, lazy, owned, provider, token, value } from 'tenon-di';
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
const app = new Container([Request, bind('slow').toAsyncFactory([], async () => 0, { lifetime: 'scoped' })]);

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
  };

  it.each(Object.entries(released))('does not hold %s', async (_, make) => {
    expect(await isHeld(make)).toBe(false);
  });
});
