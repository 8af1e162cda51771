import { describe, expect, it } from 'vitest';
import {
  bind,
  Container,
  defineScope,
  Injectable,
  lazy,
  owned,
  PreDestroy,
  provider,
  type Dep,
  type Part,
} from 'tenon-di';
import { failure, fault, gate, journal, raise, rejection, service, settle } from './support.js';

const singleton = { lifetime: 'singleton' } as const;
const scoped = { lifetime: 'scoped' } as const;
const Request = defineScope('request', { user: 'user' });

describe('a handle, while its container is being disposed', () => {
  it('reaches what is cached or supplied, builds nothing, and reaches nothing afterwards', async () => {
    const keys = ['root', 'value', 'childValue', 'user', 'cached', 'nothing', 'unbuilt', 'transient'];
    const seen: unknown[] = [];
    const attempt = (handle: any) => {
      try {
        return handle.get();
      } catch (error: any) {
        return error.code;
      }
    };
    const scope = new Container([
      Request,
      bind('root').toFactory([], () => 'root', singleton),
      bind('value').toValue('value'),
      bind('cached').toFactory([], () => 'cached', scoped),
      bind('nothing').toFactory([], () => undefined, scoped),
      bind('unbuilt').toFactory([], () => 'unbuilt', scoped),
      bind('transient').toFactory([], () => 'transient'),
      bind('holder').toFactory(keys.map(provider), (...handles) => handles, {
        ...scoped,
        dispose: (handles: any) => seen.push(...handles.map(attempt)),
      }),
    ])
      .createChild([bind('childValue').toValue('childValue')])
      .createScope(Request, { user: 'ann' });
    const handles = scope.get<any[]>('holder');
    for (const key of ['root', 'cached', 'nothing']) scope.get(key);
    await scope.dispose();
    expect(seen).toEqual(['root', 'value', 'childValue', 'ann', 'cached', undefined, 'DISPOSED', 'DISPOSED']);
    expect(handles.map(attempt)).toEqual(keys.map(() => 'DISPOSED'));
  });

  it('does not hand out a creation that is under way, and starts none', async () => {
    let begun = 0;
    const opening = gate();
    const scope = new Container([
      bind('slow').toAsyncFactory([], () => (begun++, opening.promise), scoped),
      bind('other').toAsyncFactory([], async () => begun++, scoped),
    ]).createScope();
    const [slow, other] = ['slow', 'other'].map((key) => scope.get(provider(key)));
    const caller = rejection(slow.getAsync());
    const disposal = scope.dispose();
    expect([fault(() => slow.get()), (await rejection(other.getAsync())).code]).toEqual(['DISPOSED slow', 'DISPOSED']);
    opening.open();
    await Promise.all([caller, disposal]);
    expect(begun).toBe(1);
  });
});

describe('an object that a factory takes from elsewhere keeps its owner', () => {
  const taking = (take: () => unknown) => bind('taken').toFactory([], take, scoped);

  it.each<[string, (parent: Container) => Container, (Db: Dep) => Dep]>([
    ['a sibling scope', (parent) => parent.createScope(), (Db) => Db],
    ['a nested scope', (parent) => parent.createScope().createScope(), (Db) => Db],
    ['an owned scope', (parent) => parent.createScope(), owned],
  ])('in %s, whether built before or after the first taking', async (_, open, ask) => {
    const { closed, resource, handle } = journal();
    const Db = resource('Db', 'scoped');
    let loot: any;
    const app = new Container([
      taking(() => loot.value ?? loot),
      bind('own').toFactory([], () => handle('own'), singleton),
    ]);
    app.get('own');
    for (const round of [1, 2]) {
      const owner = open(app);
      loot = owner.get(ask(Db));
      app.createScope().get(Db);
      const taker = app.createScope();
      taker.get('taken');
      await taker.dispose();
      expect(closed).toHaveLength(round - 1);
      await owner.dispose();
      expect(closed).toHaveLength(round);
    }
  });

  it.each(['singleton', 'scoped'] as const)('when it is a %s with a dispose option', async (lifetime) => {
    let closed = 0;
    class Db {
      dispose() {
        closed += 100;
      }
    }
    let loot: unknown;
    const app = new Container([taking(() => loot), bind(Db).toSelf({ lifetime, dispose: () => closed++ })]);
    for (const owner of [app.createScope(), app.createScope()]) {
      loot = owner.get(Db);
      app.createScope().get('taken');
    }
    await app.dispose();
    expect(closed).toBe(lifetime === 'singleton' ? 1 : 2);
  });

  it.each<[string, (supplied: Part, taking: Part) => Container]>([
    ['the root', (supplied, taking) => new Container([supplied, taking]).createScope()],
    [
      'a child',
      (supplied, taking) => new Container([taking]).createChild([bind('other').toValue(1), supplied]).createScope(),
    ],
  ])('when it is a value of %s that nobody asked for', async (_, open) => {
    const { closed, handle } = journal();
    const supplied = handle('supplied');
    const scope = open(
      bind('supplied').toValue(supplied),
      taking(() => supplied),
    );
    scope.get('taken');
    await scope.dispose();
    expect(closed).toEqual([]);
  });

  it('when it is supplied twice with a dispose option', async () => {
    let closed = 0;
    const supplied = {};
    await new Container(['a', 'b'].map((key) => bind(key).toValue(supplied, { dispose: () => closed++ }))).dispose();
    expect(closed).toBe(1);
  });

  it('when it is a transient of the root, which is the caller’s', async () => {
    const { closed, handle } = journal();
    const app = new Container([
      bind('a').toFactory([], () => handle('a'), { init() {} }),
      bind('b').toAsyncFactory([], async () => handle('b')),
    ]);
    app.get('a');
    await app.getAsync('b');
    await app.dispose();
    expect(closed).toEqual([]);
  });
});

it('disposes each result of one factory in the way of its own class', async () => {
  const closed: string[] = [];
  class File {
    @PreDestroy() close() {
      closed.push('file');
    }
  }
  class Socket {
    @PreDestroy() end() {
      closed.push('socket');
    }
  }
  const bare = Object.assign(Object.create(null), { dispose: () => closed.push('bare') });
  const results = [new File(), new Socket(), bare, new File(), new Socket()];
  const scope = new Container([bind('next').toFactory([], () => results.pop())]).createScope();
  while (results.length) scope.get('next');
  await scope.dispose();
  expect(closed).toEqual(['file', 'socket', 'bare', 'file', 'socket']);
});

it.each([Symbol.dispose, Symbol.asyncDispose])('owns a class instance that has only %s', async (name) => {
  let closed = 0;
  @Injectable()
  class File {
    [name]() {
      closed++;
    }
  }
  const scope = new Container().createScope();
  scope.get(File);
  await scope.dispose();
  expect(closed).toBe(1);
});

it('does not wait for a thenable service that its disposer returns, nor call a disposer that is gone', async () => {
  const thenable = { then() {}, dispose: () => thenable };
  const gone: any = { dispose: () => raise(new Error('called')) };
  const app = new Container([thenable, gone].map((each, at) => bind(`k${at}`).toFactory([], () => each, singleton)));
  app.get('k0');
  app.get('k1');
  gone.dispose = 'no';
  expect(await Promise.race([app.dispose().then(() => 'done'), settle()])).toBe('done');
});

describe('synchronous disposal', () => {
  class Hooked {
    started = false;
    @PreDestroy() async close() {
      this.started = true;
    }
  }
  const having = (name: string | symbol, isAsync: boolean) => {
    const object: any = { started: false };
    object[name] = isAsync ? async () => (object.started = true) : () => Promise.resolve((object.started = true));
    return object;
  };

  it.each<[string, () => any]>([
    ['an async @PreDestroy', () => new Hooked()],
    ['an async dispose()', () => having('dispose', true)],
    ['Symbol.asyncDispose alone', () => having(Symbol.asyncDispose, false)],
  ])('does not start %s', async (_, make) => {
    const app = new Container([bind('file').toFactory([], make, singleton)]);
    const file = app.get<any>('file');
    const error = failure(() => app[Symbol.dispose]());
    expect([error.code, error.errors, file.started]).toEqual(['ASYNC_REQUIRED', [], false]);
    await app.dispose();
    expect(file.started).toBe(true);
  });

  it('may be called by a disposer of the same container, which goes on in order', () => {
    const log: string[] = [];
    const app: Container = new Container([
      bind('first').toValue({}, { dispose: () => log.push('first') }),
      bind('second').toValue({}, { dispose: () => (app[Symbol.dispose](), log.push('second')) }),
    ]);
    app[Symbol.dispose]();
    expect(log).toEqual(['second', 'first']);
  });

  it('refuses while an async disposal, or a creation, is under way, and blames no service', async () => {
    const closing = gate();
    const parts = [
      bind('first').toValue({}, { dispose() {} }),
      bind('second').toValue({}, { dispose: () => closing.promise }),
    ];
    const app = new Container(parts);
    const disposal = app.dispose();
    expect(failure(() => app[Symbol.dispose]()).message).toContain('work that is under way');
    const busy = new Container([
      bind('first').toValue({}, { dispose() {} }),
      bind('slow').toAsyncFactory([], () => closing.promise),
    ]);
    const caller = rejection(busy.getAsync('slow'));
    expect(failure(() => busy[Symbol.dispose]()).message).toContain('work that is under way');
    closing.open();
    await Promise.all([disposal, caller, busy.dispose()]);
  });
});

describe('a constructor that disposes its own scope', () => {
  it.each(['dispose', Symbol.dispose] as const)('through %s has its object disposed after all', async (how) => {
    const { closed, handle } = journal();
    const seen: unknown[] = [];
    const scope = new Container([
      Request,
      bind('rash').toFactory([Container], (self) => (self[how](), handle('rash')), scoped),
      bind('top').toFactory(['rash', 'user'], (_, user) => seen.push(user)),
    ]).createScope(Request, { user: 'ann' });
    expect(fault(() => scope.get('top'))).toBe('DISPOSED top');
    await settle();
    expect([closed, seen]).toEqual([['rash'], ['ann']]);
  });

  it('gets a promise that waits for that disposal', async () => {
    const { closed, handle } = journal();
    let disposal: Promise<unknown> | undefined;
    const rash = (self: Container) => ((disposal = self.dispose().then(() => [...closed])), handle('rash'));
    const scope = new Container([bind('rash').toFactory([Container], rash, scoped)]).createScope();
    failure(() => scope.get('rash'));
    expect(await disposal).toEqual(['rash']);
  });
});

it('lets a disposer wait for the disposal of an unrelated scope, and an async factory not for its own', async () => {
  const log: string[] = [];
  const app = new Container([bind('rash').toAsyncFactory([Container], (self) => self.dispose())]);
  const other = app.createChild([bind('v').toValue({}, { dispose: () => settle().then(() => log.push('other')) })]);
  await app
    .createChild([bind('v').toValue({}, { dispose: () => other.dispose().then(() => log.push('own')) })])
    .dispose();
  expect(log).toEqual(['other', 'own']);
  expect((await rejection(app.createScope().getAsync('rash'))).code).toBe('DISPOSED');
});

describe('the order of disposal, once a lazy has upset it', () => {
  it('keeps the reverse order of creation among the services that it held back', async () => {
    const { closed, resource } = journal();
    const late = ['A', 'B', 'C', 'D'].map((name) => resource(name, 'singleton'));
    const Holder = resource('Holder', 'singleton', [lazy(service('Between', 'transient', late))]);
    const app = new Container();
    const holder = app.get(Holder);
    for (const at of [2, 0, 3, 1]) app.get(late[at]);
    holder.args[0].get();
    await app.dispose();
    expect(closed).toEqual(['Holder', 'B', 'D', 'A', 'C']);
  });

  it('puts owned scopes that nothing holds among the rest, by when they were opened', async () => {
    const { closed, resource } = journal();
    const app = new Container();
    app.get(owned(resource('First', 'scoped')));
    app.get(resource('Second', 'singleton'));
    app.get(owned(resource('Third', 'scoped')));
    app.get(resource('Fourth', 'singleton'));
    app.get(resource('Fifth', 'singleton'));
    await app.dispose();
    expect(closed).toEqual(['Fifth', 'Fourth', 'Third', 'Second', 'First']);
  });
});

describe('a disposer', () => {
  it('reaches, through a provider, the first service that a plain scope built', async () => {
    const seen: unknown[] = [];
    const app = new Container([
      bind('first').toFactory([], () => ({}), scoped),
      bind('user').toFactory([provider('first')], (first) => ({ dispose: () => seen.push(first.get()) }), scoped),
    ]);
    const scope = app.createScope();
    const first = scope.get('first');
    scope.get('user');
    await scope.dispose();
    expect(seen).toHaveLength(1);
    expect(seen[0]).toBe(first);
  });

  it('may dispose the parent, which finishes what a synchronous disposal then has to leave', async () => {
    const closed: string[] = [];
    const app: Container = new Container([
      bind('slow').toFactory([], () => ({ dispose: async () => void closed.push('slow') }), scoped),
      bind('quick').toFactory(['slow'], () => ({ dispose: () => void app.dispose() }), scoped),
    ]);
    const scope = app.createScope();
    scope.get('quick');
    expect(failure(() => scope[Symbol.dispose]()).code).toBe('ASYNC_REQUIRED');
    await settle();
    expect(closed).toEqual(['slow']);
  });
});
