// Which built singleton stands in the way of a change, and which changes leave them all as they are.
import { describe, expect, it } from 'vitest';
import {
  all,
  bind,
  bindDefault,
  Container,
  contribute,
  defineAspect,
  defineScope,
  Injectable,
  intercept,
  wrap,
} from 'tenon-di';
import { failure, fault, service } from './support.js';

const url = (value: string) => bind('url').toValue(value);
const singleton = { lifetime: 'singleton' } as const;
const headline = (action: () => unknown) => failure(action).message.split('\n')[0];

describe('a replacement is refused', () => {
  it('for a singleton that is a contribution', () => {
    const app = new Container([url('old'), contribute('checks').toFactory(['url'], String, singleton)]);
    app.get(all('checks'));
    expect(fault(() => app.replace([url('new')]))).toBe('STALE_SINGLETON checks > url');
  });

  it('for one holder, although a later holder has been replaced itself', () => {
    const holder = (key: string) => bind(key).toFactory(['url'], String, singleton);
    const app = new Container([url('old'), holder('first'), holder('second')]);
    app.get('first');
    app.get('second');
    app.replace([bind('second').toValue(0)]);
    expect(fault(() => app.replace([url('new')]))).toBe('STALE_SINGLETON first > url');
  });

  it('again, after a change to the same key that was allowed', () => {
    const app = new Container([url('old')]);
    app.get(service('Db', 'singleton', ['url']));
    app.add([bindDefault('url').toValue('unused')]);
    expect(fault(() => app.replace([url('new')]))).toBe('STALE_SINGLETON Db > url');
  });

  it('in the name of the singleton that is nearest to it', () => {
    const Pool = service('Pool', 'singleton', [service('Socket', 'transient', ['url'])]);
    const Top = service('Top', 'singleton', [service('Middle', 'singleton', [service('Repo', 'singleton', [Pool])])]);
    const app = new Container([url('old')]);
    app.get(Top);
    // A new kind of scope makes the change look at every singleton, from the outermost.
    expect(headline(() => app.replace([url('new'), defineScope('job')]))).toMatch(/Pool.*url/);
  });
});

describe('a wrap that a singleton was built with', () => {
  it('does not stand in the way of a contribution to its key', () => {
    const app = new Container([
      bind('log').toFactory([], () => 'log', singleton),
      wrap('log', [], (log) => `(${log})`),
    ]);
    app.get('log');
    app.add([contribute('log').toValue('extra')]);
    expect(app.get(all('log'))).toEqual(['(log)', '(extra)']);
  });
});

describe('interceptors and built singletons', () => {
  const [Loud, Timed] = [defineAspect('Loud'), defineAspect('Timed')];
  const ending = (mark: string, aspect = Loud) => intercept(aspect, [], (call) => `${call.proceed()}${mark}`);
  @Injectable()
  class Greeter {
    @Loud() greet() {
      return 'hello';
    }
  }

  it('allows an interceptor of another aspect', () => {
    const app = new Container([
      ending('!'),
      bind(Greeter).toSelf(singleton),
      bind('plain').toFactory([], () => ({}), singleton),
    ]);
    app.get(Greeter);
    app.get('plain');
    app.add([ending('?', Timed)]);
    expect(app.get(Greeter).greet()).toBe('hello!');
  });

  it("allows one in a child whose singleton has its parent's interceptor", () => {
    const app = new Container([url('a'), bind('b').toValue(0), bind('c').toValue(0), ending('!')]);
    const child = app.createChild([bind(Greeter).toSelf(singleton)]);
    child.get(Greeter);
    child.add([ending('?', Timed)]);
    expect(child.get(Greeter).greet()).toBe('hello!');
  });

  it.each([
    ['class', bind('greeter').toClass(Greeter, singleton)],
    ['factory', bind('greeter').toFactory([], () => new Greeter(), singleton)],
  ])('refuses a second interceptor for the singleton of a %s', (_, binding) => {
    const app = new Container([ending('!'), binding]);
    app.get('greeter');
    expect(fault(() => app.add([ending('?')]))).toBe('STALE_SINGLETON greeter');
  });

  it('names the singleton that holds a transient which would miss it', () => {
    const app = new Container([ending('!')]);
    app.get(service('Desk', 'singleton', [Greeter]));
    expect(headline(() => app.add([ending('?')]))).toMatch(/Desk.*Greeter/);
  });
});

describe('a key that is replaced again and again', () => {
  it('means its last replacement, in a fork too', () => {
    const app = new Container([url('first')]);
    for (const value of ['a', 'b', 'c', 'd', 'e']) app.replace([url(value)]);
    expect([app.get('url'), app.fork().get('url')]).toEqual(['e', 'e']);
  });

  it('keeps its last bind, whatever defaults come after that', () => {
    const app = new Container([url('first')]);
    for (const part of [url('a'), url('b'), bindDefault('url').toValue('c'), bindDefault('url').toValue('d')])
      app.replace([part]);
    app.replace([bindDefault('url').toValue('e')]);
    expect([app.get('url'), app.fork().get('url')]).toEqual(['b', 'b']);
  });
});
