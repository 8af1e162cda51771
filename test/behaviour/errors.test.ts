import { describe, expect, it } from 'vitest';
import { all, bind, Container, ContainerError, contribute, defineScope, Inject, Injectable, lazy } from 'tenon-di';
import { optional, PostConstruct, token, value, wrap, type Part } from 'tenon-di';
import { failure, fault, raise, rejection, service, summary } from './support.js';

const [A, B] = ['A', 'B'].map((name) => token<any>(name));

describe('ContainerError', () => {
  it('is an Error with a name, a code, a path and no further errors', () => {
    const error = failure(() => new Container().get(service('Top', 'transient', [A])));
    expect(error).toBeInstanceOf(Error);
    expect([error.name, error.code, error.path, error.errors]).toEqual([
      'ContainerError',
      'MISSING_BINDING',
      ['Top', 'A'],
      [],
    ]);
    expect('cause' in error).toBe(false);
  });

  it('can be made by hand', () => {
    const bare = new ContainerError('NO_SCOPE', 'Text.');
    expect([bare.code, bare.message, bare.path, bare.errors, 'cause' in bare]).toEqual([
      'NO_SCOPE',
      'Text.',
      [],
      [],
      false,
    ]);
    const full = new ContainerError('CYCLE', 'Text.', { path: ['A'], errors: [1], cause: 2 });
    expect([full.path, full.errors, full.cause]).toEqual([['A'], [1], 2]);
  });

  it('does not count other things as its instances', () => {
    for (const other of [new Error(), { code: 'CYCLE' }, null, undefined, 'text']) {
      expect([other instanceof ContainerError, other instanceof Container]).toEqual([false, false]);
    }
    class Special extends ContainerError {}
    expect(new ContainerError('CYCLE', '') instanceof Special).toBe(false);
    expect(new Special('CYCLE', '')).toBeInstanceOf(Special);
    expect(new Container().createScope()).toBeInstanceOf(Container);
  });

  it('has aliases in its path, but no handles', () => {
    const app = new Container([
      bind(A).toAlias(lazy(optional(service('Db', 'transient', [all(B)])))),
      contribute(B).toAlias(token('C')),
    ]);
    expect(fault(() => app.get(service('Top', 'transient', [A])))).toBe('MISSING_BINDING Top > A > Db > B > C');
  });

  it('has the path from whichever service was asked for', () => {
    const Db = service('Db', 'singleton', [A]);
    const app = new Container();
    const paths = [service('One', 'transient', [Db]), service('Two', 'transient', [Db]), Db].map((each) =>
      fault(() => app.get(each)),
    );
    expect(paths).toEqual(['MISSING_BINDING One > Db > A', 'MISSING_BINDING Two > Db > A', 'MISSING_BINDING Db > A']);
  });

  it('never prints a value', async () => {
    const Job = defineScope('job', { b: B, other: 'other' });
    const app = new Container([Job, bind(A).toValue('hunter2'), bind('thrower').toFactory([A], raise)]);
    const Top = service('Top', 'transient', [A, B, value('hunter2'), 'missing']);
    const errors = [
      failure(() => app.createScope(Job, { b: 'hunter2', other: 0 }).get(Top)),
      failure(() => app.createScope(Job, { b: 'hunter2' } as any)),
      failure(() => app.get('thrower')),
      failure(() => app.verify(Top)),
      failure(() => new Container([bind(A).toValue('hunter2'), bind(A).toValue('hunter2')])),
      await rejection(new Container([bind(A).toValue('hunter2', { dispose: raise })]).dispose()),
    ];
    for (const error of errors) expect(error.message).not.toContain('hunter2');
    expect(JSON.stringify(app.graph(Top))).not.toContain('hunter2');
  });
});

describe('what user code throws', () => {
  const sources: Record<string, (fail: () => void) => Part[]> = {
    constructor: (fail: () => void) => {
      class Faulty {
        constructor() {
          fail();
        }
      }
      return [bind(A).toClass(Faulty, { lifetime: 'scoped' })];
    },
    factory: (fail) => [bind(A).toFactory([], fail)],
    'singleton factory': (fail) => [bind(A).toFactory([], fail, { lifetime: 'singleton' })],
    'init hook': (fail) => [bind(A).toFactory([], () => ({}), { init: fail, lifetime: 'singleton' })],
    wrap: (fail) => [bind(A).toValue(1), wrap(A, [], fail)],
    setter: (fail) => {
      class Faulty {
        @Inject(value(1)) set field(_: number) {
          fail();
        }
      }
      return [bind(A).toClass(Faulty, { lifetime: 'transient' })];
    },
    'injected method': (fail) => {
      class Faulty {
        @Inject() set() {
          fail();
        }
      }
      return [bind(A).toClass(Faulty, { lifetime: 'singleton' })];
    },
    '@PostConstruct': (fail) => {
      class Faulty {
        @PostConstruct() ready() {
          fail();
        }
      }
      return [bind(A).toClass(Faulty, { lifetime: 'scoped' })];
    },
  };

  it.each(Object.entries(sources))('from a %s is wrapped once, and the container stays usable', async (_, parts) => {
    const cause = new Error('boom');
    let broken = true;
    const Top = service('Top', 'transient', [service('Before'), service('Middle', 'scoped', [A]), service('After')]);
    const scope = new Container(parts(() => broken && raise(cause))).createScope();
    for (const error of [
      failure(() => scope.get(Top)),
      await rejection(scope.getAsync(Top)),
      failure(() => scope.get(Top)),
    ]) {
      expect(error.code).toBe('CREATION_FAILED');
      expect(error.path.slice(0, 3)).toEqual(['Top', 'Middle', 'A']);
      expect(error.cause).toBe(cause);
      expect(error.message).toContain('boom');
    }
    broken = false;
    expect(scope.get(Top)).toBeInstanceOf(Top);
  });

  it.each([undefined, null, 0, 'text', Symbol('symbol'), Object.create(null), new RangeError('out of range')])(
    'is kept as the cause whatever it is (%#)',
    (thrown) => {
      const error = failure(() => new Container([bind(A).toFactory([], () => raise(thrown))]).get(A));
      expect([summary(error), 'cause' in error]).toEqual(['CREATION_FAILED A', true]);
      expect(error.cause).toBe(thrown);
    },
  );

  it('is blamed on the right one of several transients', () => {
    let calls = 0;
    const app = new Container([bind(A).toFactory([], () => ++calls % 2 || raise('second'))]);
    const Top = service('Top', 'transient', [service('Left', 'transient', [A]), service('Right', 'transient', [A])]);
    expect([fault(() => app.get(Top)), fault(() => app.get(Top))]).toEqual(
      Array(2).fill('CREATION_FAILED Top > Right > A'),
    );
  });

  it('is not wrapped again on its way through a handle that a constructor forced', () => {
    const app = new Container([
      bind(A).toFactory([lazy(B)], (b) => b.get()),
      bind(B).toFactory([], () => raise('deep')),
    ]);
    const error = failure(() => app.get(service('Top', 'transient', [A])));
    expect([summary(error), error.cause]).toEqual(['CREATION_FAILED Top > A > B', 'deep']);
  });

  it('keeps its code if it is a ContainerError from further in', async () => {
    const app = new Container([
      bind(A).toFactory([Container], (own) => own.get(token('Missing'))),
      bind(B).toAsyncFactory([Container], async (own) => (await null, own.get(service('Work', 'scoped')))),
      bind('own').toFactory([], () => raise(new ContainerError('DISPOSED', 'Made by hand.'))),
    ]);
    expect(failure(() => app.get(A)).code).toBe('MISSING_BINDING');
    expect((await rejection(app.getAsync(B))).code).toBe('NO_SCOPE');
    expect(failure(() => app.get('own'))).toMatchObject({
      code: 'DISPOSED',
      message: expect.stringContaining('by hand'),
    });
  });

  it('may be caught by a constructor, which then carries on', () => {
    @Injectable({ lifetime: 'singleton', deps: [lazy(B)] })
    class Careful {
      outcome: string;
      constructor(b: any) {
        this.outcome = failure(() => b.get()).code;
      }
    }
    const app = new Container([bind(B).toFactory([], () => raise('no'))]);
    expect(app.get(Careful).outcome).toBe('CREATION_FAILED');
    expect(fault(() => app.get(B))).toBe('CREATION_FAILED B');
  });
});

describe('depth', () => {
  const chain = (length: number) =>
    new Container([
      bind('0').toFactory([], () => 1),
      ...Array.from({ length: length - 1 }, (_, n) => bind(`${n + 1}`).toFactory([`${n}`], (below: any) => below + 1)),
    ]);

  it('works up to 1,500 services on one path, and not one further', () => {
    const app = chain(1501);
    expect(failure(() => app.get('1500')).code).toBe('TOO_DEEP');
    expect(app.get('1499')).toBe(1500);
    expect(failure(() => app.get('1500')).code).toBe('TOO_DEEP');
  });
});
