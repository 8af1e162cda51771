import { describe, expect, it } from 'vitest';
import { bind, Container, contribute, defineScope, token, wrap } from 'tenon-di';
import { asyncFault, failure, gate, journal, raise, rejection, service, settle, summary } from './support.js';

const [A, B, C] = ['A', 'B', 'C'].map((name) => token<any>(name));
const eager = { lifetime: 'singleton', eager: true } as const;

describe('start', () => {
  it('builds the eager singletons in order, with what they need, once, and nothing else', async () => {
    const { built, resource } = journal();
    const app = new Container([
      bind(resource('First', 'singleton', [resource('Needed')])).toSelf({ eager: true }),
      bind(resource('Idle', 'singleton')).toSelf({ eager: false }),
      bind(A).toClass(resource('Aliased', 'singleton'), { eager: true }),
      contribute(B).toClass(resource('Contributed'), eager),
    ]);
    expect(built).toEqual([]);
    expect(await app.start()).toBeUndefined();
    await app.start();
    expect(built).toEqual(['Needed', 'First', 'Aliased', 'Contributed']);
  });

  it('opens async singletons together, after which get works', async () => {
    const opening = gate();
    const started: string[] = [];
    const slow = (key: typeof A) =>
      bind(key).toAsyncFactory([], () => (started.push(key.name), opening.promise.then(() => key.name)), eager);
    const app = new Container([slow(A), slow(B)]);
    const starts = [app.start(), app.start()];
    await settle();
    expect(started).toEqual(['A', 'B']);
    opening.open();
    await Promise.all(starts);
    expect([app.get(A), app.get(B)]).toEqual(['A', 'B']);
  });

  it('builds the wraps of an eager singleton too', async () => {
    const app = new Container([
      bind(A).toFactory([], () => 'a', eager),
      bind(B).toAsyncFactory([], async () => 'b'),
      wrap(A, [B], (a, b) => a + b),
    ]);
    await app.start();
    expect(app.get(A)).toBe('ab');
  });

  it("builds only its own container's", async () => {
    const { built, resource } = journal();
    const app = new Container([bind(resource('Parent')).toSelf(eager)]);
    const child = app.createChild([bind(resource('Child')).toSelf(eager)]);
    await child.createScope().start();
    expect(built).toEqual([]);
    await child.start();
    expect(built).toEqual(['Child']);
  });

  it('verifies first, and builds nothing of a broken graph', async () => {
    const { built, resource } = journal();
    const app = new Container([bind(resource('Fine')).toSelf(eager), bind(A).toAlias(B)]);
    expect([(await rejection(app.start())).code, built]).toEqual(['INVALID_GRAPH', []]);
  });

  it('waits for the rest after a failure, disposes the container and rejects with the first error', async () => {
    const { closed, handle } = journal();
    const [a, b, c] = [gate<any>(), gate<any>(), gate<any>()];
    const app = new Container([
      bind(A).toAsyncFactory([], () => a.promise, eager),
      bind(B).toAsyncFactory([], () => b.promise, eager),
      bind(C).toAsyncFactory([], () => c.promise, eager),
    ]);
    let ended = false;
    const outcome = rejection(app.start()).finally(() => (ended = true));
    b.fail('first');
    await settle();
    a.fail('second');
    await settle();
    expect(ended).toBe(false);
    c.open(handle('C'));
    const error = await outcome;
    expect([summary(error), error.cause, error.errors]).toEqual(['CREATION_FAILED B', 'first', []]);
    expect([closed, app.disposed]).toEqual([['C'], true]);
  });

  it('keeps the errors of that disposal beside the first error', async () => {
    const app = new Container([
      bind(A).toFactory([], () => ({ dispose: () => raise('stuck') }), eager),
      bind(B).toFactory([], () => raise('broken'), eager),
    ]);
    const error = await rejection(app.start());
    expect([summary(error), error.cause, error.errors]).toEqual(['CREATION_FAILED B', 'broken', ['stuck']]);
  });

  it('leaves the parent of a failed child alone', async () => {
    const app = new Container();
    const child = app.createChild([bind(A).toFactory([], () => raise('broken'), eager)]);
    expect([await asyncFault(child.start()), child.disposed, app.disposed]).toEqual(['CREATION_FAILED A', true, false]);
  });
});

describe('eager', () => {
  it.each([undefined, 'transient', 'scoped', defineScope('job')] as const)(
    'is refused with lifetime %o',
    (lifetime) => {
      const bindings = [
        () => bind(A).toFactory([], () => 1, { lifetime, eager: true }),
        () => bind(service('Db', lifetime)).toSelf({ eager: true }),
        () => bind(A).toClass(service('Db', lifetime), { eager: true }),
      ];
      for (const binding of bindings) expect(failure(() => new Container([binding()])).code).toBe('INVALID_ARGUMENT');
    },
  );

  it('follows a toClass to a class whose own binding makes it a singleton', async () => {
    const { built, resource } = journal();
    const Db = resource('Db');
    await new Container([bind(A).toClass(Db, { eager: true }), bind(Db).toSelf({ lifetime: 'singleton' })]).start();
    expect(built).toEqual(['Db']);
  });
});
