import { describe, expect, it, vi } from 'vitest';
import { all, bind, Container, contribute, defineScope, factory, lazy, PreDestroy, provider, token } from 'tenon-di';
import { value, wrap, type BindingOptions, type Part } from 'tenon-di';
import { fault, journal, raise, service } from './support.js';

const [A, B] = ['A', 'B'].map((name) => token<any>(name));
const singleton = { lifetime: 'singleton' } as const;

describe('how an object is disposed', () => {
  const log: string[] = [];
  class Plain {
    dispose(...args: unknown[]) {
      log.push(`dispose ${this.constructor.name} ${args.length}`);
    }
  }
  class Sync extends Plain {
    [Symbol.dispose]() {
      log.push(`Symbol.dispose ${this.constructor.name}`);
    }
  }
  class Async extends Sync {
    async [Symbol.asyncDispose]() {
      log.push(`Symbol.asyncDispose ${this.constructor.name}`);
    }
  }
  class Marked extends Async {
    @PreDestroy() close() {
      log.push(`@PreDestroy ${this.constructor.name}`);
    }
  }
  const cases: [new () => Plain, BindingOptions<Plain>, string[]][] = [
    [Plain, {}, ['dispose Plain 0']],
    [Sync, {}, ['Symbol.dispose Sync']],
    [Async, {}, ['Symbol.asyncDispose Async']],
    [Marked, {}, ['@PreDestroy Marked']],
    [Marked, { dispose: (instance) => log.push(`option ${instance.constructor.name}`) }, ['option Marked']],
    [Marked, { dispose: false }, []],
  ];

  it.each(cases)('takes only the first way that applies to %o with %o', async (Target, options, expected) => {
    for (const binding of [
      bind(A).toClass(Target, options),
      bind(A).toFactory([], () => new Target(), options),
      bind(A).toAsyncFactory([], async () => new Target(), options),
    ]) {
      const scope = new Container([binding]).createScope();
      await scope.getAsync(A);
      expect(log).toEqual([]);
      await scope.dispose();
      expect(log.splice(0)).toEqual(expected);
    }
  });

  it('finds a disposer that is a field, or that sits on a function', async () => {
    const dispose = vi.fn();
    class Field {
      dispose = dispose;
    }
    const scope = new Container([
      Field,
      bind(A).toFactory([], () => Object.assign(() => {}, { dispose })),
    ]).createScope();
    const made = [scope.get(Field), scope.get(A)];
    await scope.dispose();
    expect(dispose.mock.contexts).toEqual(made.reverse());
  });

  it('ignores a dispose property that is no function', async () => {
    const scope = new Container([bind(A).toFactory([], () => ({ dispose: true }))]).createScope();
    scope.get(A);
    await expect(scope.dispose()).resolves.toBeUndefined();
  });

  it("gives each primitive result to the binding's dispose, equal ones too", async () => {
    const dispose = vi.fn();
    const results = [3, 3, undefined];
    const scope = new Container([bind(A).toFactory([], () => results.shift(), { dispose })]).createScope();
    for (let n = 0; n < 3; n++) scope.get(A);
    await scope.dispose();
    expect(dispose.mock.calls).toEqual([[undefined], [3], [3]]);
  });
});

describe('what a container owns', () => {
  const closedAfter = async (closed: string[], container: Container) => (await container.dispose(), closed.splice(0));

  it('builds nothing in order to dispose it', async () => {
    const { built, closed, resource } = journal();
    expect([await closedAfter(closed, new Container([resource('Db', 'singleton')])), built]).toEqual([[], []]);
  });

  it('leaves supplied values, constants and inputs alone', async () => {
    const { closed, handle } = journal();
    const Job = defineScope('job', { b: B });
    const app = new Container([Job, bind(A).toValue(handle('value'))]);
    app.createScope(Job, { b: handle('input') }).get(service('User', 'scoped', [A, B, value(handle('constant'))]));
    expect(await closedAfter(closed, app)).toEqual([]);
  });

  it('disposes a supplied value that has dispose, used or not, with the container that binds it', async () => {
    const { closed } = journal();
    const supplied = (name: string) => bind(name).toValue({ name }, { dispose: (it: any) => closed.push(it.name) });
    const app = new Container([supplied('used'), supplied('unused')]);
    app.createChild([supplied('child')]);
    const scope = app.createScope();
    scope.get('used');
    expect(await closedAfter(closed, scope)).toEqual([]);
    const [first, ...rest] = await closedAfter(closed, app);
    expect([first, rest.sort()]).toEqual(['child', ['unused', 'used']]);
  });

  it('disposes each service with the container that caches it', async () => {
    const { closed, resource } = journal();
    const Session = defineScope('session');
    const app = new Container([Session]);
    const session = app.createScope(Session);
    const inner = session.createScope();
    const holder = (name: string, lifetime: any) => resource(name, lifetime, [resource(`${name}Part`)]);
    inner.get(
      resource('Top', 'transient', [holder('Db', 'singleton'), holder('Cart', Session), holder('Work', 'scoped')]),
    );
    expect(await closedAfter(closed, inner)).toEqual(['Top', 'Work', 'WorkPart']);
    expect(await closedAfter(closed, session)).toEqual(['Cart', 'CartPart']);
    expect(await closedAfter(closed, app)).toEqual(['Db', 'DbPart']);
  });

  it('leaves a transient asked of the root to the caller, with the transients in it', async () => {
    const { closed, resource } = journal();
    const Top = resource('Top', 'transient', [resource('Part'), resource('Db', 'singleton')]);
    const app = new Container();
    app.get(Top);
    await app.getAsync(Top);
    app.get(provider(Top)).get();
    app.get(lazy(Top)).get();
    expect(await closedAfter(closed, app)).toEqual(['Db']);
  });

  it.each(['root', 'child'])("leaves what a %s singleton's provider or factory makes to the caller", async (where) => {
    const { closed, resource } = journal();
    const Job = resource('Job', 'transient', [resource('Part')]);
    const Helper = service('Helper', 'transient', [provider(Job)]);
    const Pool = resource('Pool', 'singleton', [provider(Job), factory(Job), Helper]);
    const container = where === 'root' ? new Container([Pool]) : new Container().createChild([Pool]);
    const [jobs, make, helper] = container.get(Pool).args;
    jobs.get();
    await jobs.getAsync();
    make();
    helper.args[0].get();
    expect(await closedAfter(closed, container)).toEqual(['Pool']);
  });

  it("owns what a singleton's lazy makes, and what a scoped service's provider or factory makes", async () => {
    const { closed, resource } = journal();
    const app = new Container();
    app.get(service('Pool', 'singleton', [lazy(resource('Once'))])).args[0].get();
    const scope = app.createScope();
    const [jobs, make] = scope.get(
      service('Desk', 'scoped', [provider(resource('Job')), factory(resource('Product'))]),
    ).args;
    jobs.get();
    make();
    expect(await closedAfter(closed, scope)).toEqual(['Product', 'Job']);
    expect(await closedAfter(closed, app)).toEqual(['Once']);
  });

  it('disposes an object once, however many keys and calls lead to it', async () => {
    const { closed, handle, resource } = journal();
    const [Db, shared] = [resource('Db', 'scoped'), handle('shared')];
    const parts = [bind(A).toClass(Db), contribute(A).toFactory([], () => shared), bind(B).toFactory([], () => shared)];
    const scope = new Container(parts).createScope();
    scope.get(service('Top', 'transient', [Db, all(A), B, B]));
    expect(await closedAfter(closed, scope)).toEqual(['shared', 'Db']);
  });

  it('leaves an object to its first owner when a factory in another scope returns it', async () => {
    const { closed, handle } = journal();
    const shared = handle('shared');
    const app = new Container([bind(A).toFactory([], () => shared)]);
    const [first, second] = [app.createScope(), app.createScope()];
    first.get(A);
    second.get(A);
    expect(await closedAfter(closed, second)).toEqual([]);
    expect(await closedAfter(closed, first)).toEqual(['shared']);
  });

  describe.each([
    ['as its argument', bind(B).toFactory([A], (a) => a)],
    ['from an async factory', bind(B).toAsyncFactory([A], async (a) => a)],
    ['out of a handle', bind(B).toFactory([lazy(A)], (a) => a.get())],
    ['out of a collection', bind(B).toFactory([all(A)], ([a]) => a)],
    ['out of the container', bind(B).toFactory([Container], (scope) => scope.get(A))],
    ['out of another service', bind(B).toFactory([service('Holder', 'transient', [A])], (it) => it.args[0])],
  ])('a factory that passes an object along %s', (_, passing) => {
    const run = async (closed: string[], parts: Part[], open = (app: Container) => app.createScope()) => {
      const app = new Container([passing, ...parts]);
      const scope = open(app);
      await scope.getAsync(B);
      return [await closedAfter(closed, scope), await closedAfter(closed, app)];
    };

    it('does not come to own a singleton', async () => {
      const { closed, resource } = journal();
      expect(await run(closed, [bind(A).toClass(resource('Db', 'singleton'))])).toEqual([[], ['Db']]);
    });

    it('does not come to own one that is never to be disposed', async () => {
      const { closed, resource } = journal();
      expect(await run(closed, [bind(A).toClass(resource('Db'), { dispose: false })])).toEqual([[], []]);
    });

    it('does not come to own a supplied value or an input', async () => {
      const { closed, handle } = journal();
      const Job = defineScope('job', { a: A });
      expect(await run(closed, [bind(A).toValue(handle('value'))])).toEqual([[], []]);
      expect(await run(closed, [Job], (app) => app.createScope(Job, { a: handle('input') }))).toEqual([[], []]);
    });
  });

  it('does not come to own a container or a constant that a factory passes along', async () => {
    const { closed, handle } = journal();
    const app = new Container([
      bind(A).toFactory([service('Holder', 'singleton', [Container])], (holder) => holder.args[0]),
      bind(B).toFactory([value(handle('constant'))], (constant) => constant),
    ]);
    const scope = app.createScope();
    scope.get(A);
    scope.get(B);
    expect([await closedAfter(closed, scope), app.disposed]).toEqual([[], false]);
  });

  it('disposes the inner service under a wrap, and not the wrapper', async () => {
    const { closed, handle } = journal();
    const app = new Container([
      bind(A).toFactory([], () => handle('inner'), singleton),
      wrap(A, [], () => handle('outer')),
    ]);
    app.get(A);
    expect(await closedAfter(closed, app)).toEqual(['inner']);
  });

  it('disposes an object whose init failed, and what was built for one whose constructor failed', async () => {
    const { closed, handle, resource } = journal();
    const scope = new Container([
      bind(A).toFactory([], () => handle('half'), { init: () => raise('no') }),
      bind(B).toFactory([resource('Part')], () => raise('no')),
    ]).createScope();
    expect([fault(() => scope.get(A)), fault(() => scope.get(B))]).toEqual(['CREATION_FAILED A', 'CREATION_FAILED B']);
    expect((await closedAfter(closed, scope)).sort()).toEqual(['Part', 'half']);
  });
});
