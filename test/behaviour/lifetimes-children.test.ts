import { describe, expect, it } from 'vitest';
import { all, bind, bindDefault, Container, contribute, defineAspect, defineModule, defineScope } from 'tenon-di';
import { Injectable, intercept, lazy, provider, token, value, wrap, type Part } from 'tenon-di';
import { fault, journal, service } from './support.js';

const User = token<any>('User');
const users = ['ann', 'bob', 'cy', 'dee'];
const Reader = service('Reader', 'transient', [User]);

describe("children of one shape never see each other's data", () => {
  const holding = (user: string) => service('Holder', 'singleton', [value(user)]);
  class Box {
    constructor(public user: unknown) {}
    toString() {
      return String(this.user);
    }
  }
  const shapes: Record<string, (user: string) => Part[]> = {
    value: (user) => [bind(User).toValue(user)],
    default: (user) => [bindDefault(User).toValue(user)],
    'transient factory': (user) => [bind(User).toFactory([], () => user)],
    'singleton factory': (user) => [bind(User).toFactory([], () => user, { lifetime: 'singleton' })],
    'scoped factory': (user) => [bind(User).toFactory([], () => user, { lifetime: 'scoped' })],
    "constant in a factory's deps": (user) => [bind(User).toFactory([value(user)], String)],
    "constant in a class's deps": (user) => [bind(User).toClass(Box, { deps: [value(user)] })],
    'constant behind an alias': (user) => [bind(User).toAlias(value(user))],
    'constant inside a handle': (user) => [bind(User).toFactory([lazy(value(user))], (handle) => handle.get())],
    'init hook': (user) => [bind(User).toClass(Box, { deps: [value('')], init: (box) => (box.user = user) })],
    class: (user) => [bind('holder').toClass(holding(user)), bind(User).toFactory(['holder'], (it: any) => it.args[0])],
    'forward reference': (user) => [...users.map((each) => bind(each).toValue(each)), bind(User).toAlias(() => user)],
    wrap: (user) => [bind(User).toValue(''), wrap(User, [], () => user)],
    contribution: (user) => [contribute('list').toValue(user), bind(User).toAlias(all('list'))],
    'private module': (user) => [
      defineModule('m', [bind('secret').toValue(user), bind(User).toAlias('secret')], { exports: [User] }),
    ],
    'new token': (user) => {
      const Own = token('Own');
      return [bind(Own).toValue(user), bind(User).toAlias(Own)];
    },
  };

  it.each(Object.entries(shapes))('held in a %s', (_, parts) => {
    const app = new Container();
    const children = users.map((user) => app.createChild(parts(user)));
    const read = (asked: Container) => String(asked.get(Reader).args[0]);
    expect(children.map(read)).toEqual(users);
    expect(children.map((child) => read(child.createScope()))).toEqual(users);
    expect(children.map((child) => read(child.createChild([bind('other').toValue(0)])))).toEqual(users);
    expect(children.map((child) => String(child.get(provider(User)).get()))).toEqual(users);
    expect(users.map((user) => read(app.createChild(parts(user))))).toEqual(users);
    expect(app.has(User)).toBe(false);
  });

  it('held in an async factory', async () => {
    const app = new Container();
    const children = users.map((user) =>
      app.createChild([bind(User).toAsyncFactory([], async () => user, { lifetime: 'singleton' })]),
    );
    const readers = await Promise.all(children.map((child) => child.getAsync(Reader)));
    expect(readers.map((reader) => reader.args[0])).toEqual(users);
    const late = app.createChild([bind(User).toAsyncFactory([], async () => 'late', { lifetime: 'singleton' })]);
    expect(fault(() => late.get(Reader))).toBe('ASYNC_REQUIRED Reader > User');
  });

  it('held in an interceptor', () => {
    const Signed = defineAspect('Signed');
    @Injectable()
    class Letter {
      @Signed() sign() {}
    }
    const app = new Container();
    const children = users.map((user) => app.createChild([intercept(Signed, [], () => user)]));
    expect(children.map((child) => child.get(Letter).sign())).toEqual(users);
  });

  it('held in a disposer', async () => {
    const closed: string[] = [];
    const app = new Container();
    const children = users.map((user) =>
      app.createChild([
        bind(User).toFactory([], () => ({}), { dispose: () => closed.push(`made for ${user}`) }),
        bind('given').toValue({}, { dispose: () => closed.push(`given to ${user}`) }),
      ]),
    );
    for (const child of children) child.get(Reader);
    await children[2].dispose();
    expect(closed).toEqual(['made for cy', 'given to cy']);
  });

  it('held in the input of an enclosing scope', () => {
    const Session = defineScope('session', { user: User });
    const Plugin = service('Plugin', 'singleton', [User]);
    const app = new Container([Session]);
    const children = users.map((user) => app.createScope(Session, { user }).createChild([Plugin]));
    expect(children.map((child) => child.get(Plugin).args[0])).toEqual(users);
  });

  it('held by parents that differ', () => {
    const shared = [Reader];
    const children = users.map((user) => new Container([bind(User).toValue(user)]).createChild(shared));
    expect(children.map((child) => child.get(Reader).args[0])).toEqual(users);
  });
});

describe('children that differ only a little', () => {
  it('keep their own lifetimes', () => {
    const app = new Container();
    const sharing = (['singleton', 'transient', 'scoped', 'singleton'] as const).map((lifetime) => {
      const child = app.createChild([bind(User).toFactory([], () => ({}), { lifetime })]);
      return [child.get(User) === child.get(User), child.get(User) === child.createScope().get(User)];
    });
    expect(sharing.map(String)).toEqual(['true,true', 'false,false', 'true,false', 'true,true']);
  });

  it('keep their own keys, dependencies and ways of making', () => {
    const app = new Container([bind('a').toValue('A'), bind('b').toValue('B'), bind(User).toValue('parent')]);
    const echo = (...args: unknown[]) => args.join();
    const variants = [
      [bind(User).toValue('value')],
      [bind('other').toValue('value')],
      [bindDefault(User).toValue('default')],
      [contribute(User).toValue('contribution')],
      [bind(User).toAlias('a')],
      [bind(User).toAlias('b')],
      [bind(User).toFactory(['a'], echo)],
      [bind(User).toFactory(['b'], echo)],
      [bind(User).toFactory(['b', 'a'], echo)],
      [bind(User).toFactory([all('a'), all('b')], echo)],
      [bind(User).toValue('first'), bind('other').toValue('second')],
      [bind('other').toValue('first'), bind(User).toValue('second')],
      [],
    ];
    const expected = 'value parent parent parent A B A B B,A A,B first second parent'.split(' ');
    for (let round = 0; round < 2; round++) {
      expect(variants.map((parts) => app.createChild(parts).get(Reader).args[0])).toEqual(expected);
    }
  });

  it('keep their own hooks, disposal and eagerness', async () => {
    const { built, closed, resource } = journal();
    const Db = resource('Db', 'singleton');
    const app = new Container();
    const log = (text: string) => () => void closed.push(text);
    const seen = [];
    for (const options of [
      {},
      { dispose: false },
      { dispose: log('custom') },
      { init: log('init') },
      { eager: true },
    ]) {
      const child = app.createChild([bind(Db).toSelf(options as any)]);
      await child.start();
      const eagerly = built.length;
      child.get(Db);
      await child.dispose();
      seen.push(`${eagerly} ${closed.splice(0)}`);
      built.length = 0;
    }
    expect(seen).toEqual(['0 Db', '0 ', '0 custom', '0 init,Db', '1 Db']);
  });

  it('keep sync and async factories apart', async () => {
    const app = new Container();
    const make = async () => 'ann';
    expect(app.createChild([bind(User).toFactory([], make)]).get(User)).toBeInstanceOf(Promise);
    expect(fault(() => app.createChild([bind(User).toAsyncFactory([], make)]).get(User))).toBe('ASYNC_REQUIRED User');
  });

  it("do not take a sibling's async init hook for their own", async () => {
    const app = new Container();
    const child = (init: () => unknown) => app.createChild([bind(User).toFactory([], () => ({}), { init })]);
    expect(fault(() => child(async () => {}).get(Reader))).toBe('ASYNC_REQUIRED Reader > User');
    expect(fault(() => child(() => Promise.resolve()).get(Reader))).toBe('ASYNC_REQUIRED Reader > User');
    expect(child(() => {}).get(Reader).args).toEqual([{}]);
  });

  it('stay right when there are more shapes than any cache holds', () => {
    const app = new Container();
    const children = Array.from({ length: 600 }, (_, n) =>
      app.createChild([bind(`key${n}`).toValue(n), bind(User).toAlias(`key${n}`)]),
    );
    expect(children.map((child) => child.get(Reader).args[0])).toEqual(children.map((_, n) => n));
  });
});
