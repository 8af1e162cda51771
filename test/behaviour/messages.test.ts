// Pins each kind of message, word for word, in messages.txt. After a deliberate change, run vitest with -u.
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import * as di from 'tenon-di';
import { bind, Container, contribute, defineModule, defineScope, Inject, Injectable, named, token } from 'tenon-di';
import { hooked } from './hooked.js';
import { failure, gate, raise, rejection, service } from './support.js';

const Url = token<string>('Url');
const Session = defineScope('session');
const Request = defineScope('request', { user: 'user' }, { within: Session });
const Timed = di.defineAspect('Timed');
const singleton = { lifetime: 'singleton' } as const;
const Work = service('Work', 'scoped');
const slow = bind('Pool').toAsyncFactory([], async () => 1, singleton);
const Tx = hooked().unit('Tx');
const any = di as any;

const get = (dep: any, ...parts: di.Part[]) => new Container(parts).get(dep);
const run = (dep: di.Dep) => new Container().createScope().run((scope) => scope.get(dep));
const top = (deps: di.Dep[], lifetime: di.Lifetime = 'transient') => service('Top', lifetime, deps);
const chain = (length: number) => Array.from({ length }, (_, i) => bind(`s${i}`).toFactory([`s${i + 1}`], () => 0));

function disposing(...disposers: (() => unknown)[]) {
  return new Container(disposers.map((dispose, i) => bind(`File${i + 1}`).toValue({}, { dispose })));
}

function afterBuilding(held: di.Dep, ...parts: di.Part[]) {
  const app = new Container([bind(Url).toValue(''), bind('top').toClass(top([held], 'singleton')), ...parts]);
  app.get('top');
  return app;
}

const cases: Record<string, () => unknown> = {
  'an unbound token': () => get(top([service('Db', 'singleton', [di.value(1), Url])])),
  'an unbound class': () => get(class Store {}),
  'an unbound string, with a near name': () => get('databse', bind('database').toValue(1)),
  'an unbound name': () => get(named(Url, 'replica')),
  'another key of the same name': () => get(Url, bind(token('Url')).toValue(1)),
  'a private key': () => get(top([Url]), defineModule('vault', [bind(Url).toValue('')], { exports: [] })),
  'a private key, asked for directly': () => get(Url, defineModule('vault', [bind(Url).toValue('')], { exports: [] })),
  "a child's key": () => new Container().createChild([bind(Url).toValue('')]).get(top([Url], 'singleton')),
  'a contributed key': () => get(Url, contribute(Url).toValue('')),
  'a key that is bound under names': () => get(Url, bind(named(Url, 'main')).toValue('')),
  'a forward reference compiled to a function': () => get(top([function () {} as never])),
  'an assisted class asked for directly': () => get(top([di.assisted()])),
  'a wrap of nothing': () => new Container([defineModule('web', [di.wrap(Url, [], (url) => url)])]),
  'every kind of edge': () => {
    class Page {
      @Inject(di.provider(di.owned('alias'))) field: unknown;
    }
    class Form {
      set(@Inject(di.value(0)) _first: unknown, @Inject(Page) _second: unknown) {}
    }
    const wrapped = [bind('made').toFactory([di.all(Url)], () => 0), di.wrap('made', [], (inner) => inner)];
    return get(Form, Form, Page, bind('alias').toAlias('made'), ...wrapped, contribute(Url).toAlias('nothing'));
  },
  "an interceptor's dependency": () => {
    class Clock {
      @Timed() tick() {}
    }
    return get(
      Clock,
      Clock,
      di.intercept(Timed, [Url], () => 0),
    );
  },
  'a long path': () => get('s0', ...chain(30)),

  'a change to a scope': () => new Container().createScope().add([]),
  'a stale service': () => afterBuilding(service('Db', 'transient', [Url])).replace([bind(Url).toValue('')]),
  'a stale absence': () => afterBuilding(di.optional('cache')).add([bind('cache').toValue(1)]),
  'a stale list': () => afterBuilding(di.all('plugin')).add([contribute('plugin').toValue(1)]),
  'a missed wrap': () => afterBuilding(Url).add([di.wrap('top', [], (inner) => inner)]),
  'a missed interceptor': () =>
    afterBuilding(Date, bind(Date).toValue(new Date())).add([
      di.intercept({ of: Date, methods: ['getTime'] }, [], () => 0),
    ]),
  'Name outside a family': () => get(top([di.Name])),
  'an eager family': () => di.bindEach(Url).toFactory([], () => '', { ...singleton, eager: true }),
  'a fallback whose has throws': () => get(Url, di.fallback({ has: () => raise(new Error('Down')), get: () => 0 })),
  'a loop through a fallback': () => {
    const app: Container = new Container([di.fallback({ has: () => true, get: (key) => app.get(key) })]);
    return app.get(Url);
  },
  'a loop that the other container quotes': () => {
    const quoting = (key: string) => raise(new Error(`Cannot inject: ${failure(() => app.get(key)).message}`));
    const app: Container = new Container([di.fallback({ has: () => true, get: quoting })]);
    return app.get(Url);
  },

  'a key bound twice': () => new Container([bind(Url).toValue(''), bind(Url).toValue('')]),
  'a key bound in two places': () =>
    new Container([bind(Url).toValue(''), defineModule('web', [bind(Url).toValue('')])]),

  'no emitted types': () => {
    class Mailer {
      constructor(_url: unknown) {}
    }
    return get(Mailer, Mailer);
  },
  'an erased type': () => {
    @Injectable()
    class Mailer {
      constructor(_url: string) {}
    }
    return get(Mailer);
  },
  'a short list': () => {
    class Mailer {
      constructor(_url: unknown, _port: unknown) {}
    }
    return get(Mailer, bind(Mailer).toSelf({ deps: [di.value('')] as never }));
  },
  'an undescribed base': () => {
    class Base {
      constructor(_url: unknown) {}
    }
    class Mailer extends Base {}
    return get(Mailer, Mailer);
  },
  'a broken forward reference': () => get(top([() => undefined as never])),
  'a mark without an interceptor': () => {
    class Clock {
      @Timed() tick() {}
    }
    return get(Clock, Clock);
  },

  'a cycle': () =>
    get(
      top(['A']),
      bind('A').toFactory(['B'], () => 0),
      bind('B').toFactory(['A'], () => 0),
    ),
  'a binding of its own key': () =>
    get(
      Url,
      bind(Url).toFactory([Url], (url) => url),
    ),
  'a loop of aliases': () => get('A', bind('A').toAlias(di.lazyProxy('A'))),
  'a field cycle among transients': () => {
    class Node {
      @Inject(() => Node) next: unknown;
    }
    return get(Node, Node);
  },
  'a handle forced too early': () =>
    get(
      'A',
      bind('A').toFactory([di.lazy('A')], (self) => self.get(), singleton),
    ),
  'recursion without end': () =>
    get(
      'A',
      bind('A').toFactory([di.provider('A')], (self) => self.get()),
    ),
  'too deep': () => get('s0', ...chain(1501)),

  'a captive scoped service': () => get(service('Cache', 'singleton', [service('Helper', 'transient', [Work])])),
  'a captive input': () => get(top(['user'], 'singleton'), Session, Request),
  'a captive kind': () => get(top([service('Reply', Request)], Session), Session, Request),
  'no scope': () => get(top([Work])),
  'no scope of a kind': () => get('user', Session, Request, defineScope('job', { user: 'user' })),
  'an undeclared lifetime': () => get(top([], Session)),
  'a scope outside its kind': () => new Container([Session, Request]).createScope(Request, { user: 1 }),

  'async work': () => get(top(['Pool']), slow),
  'a thrown error': () =>
    get(
      top(['Db']),
      bind('Db').toFactory([], () => raise(new Error('no route to host'))),
    ),
  'a thrown value': () =>
    get(
      'Db',
      bind('Db').toFactory([], () => raise('secret')),
    ),
  'use after disposal': async () => {
    const app = new Container();
    await app.dispose();
    app.get(Work);
  },
  'failing disposers': () =>
    disposing(
      () => raise(new Error('disk full')),
      () => raise(7),
    ).dispose(),
  'disposal that must wait for a disposer': () => disposing(async () => {})[Symbol.dispose](),
  'disposal that must wait for a creation': () => {
    const app = new Container([slow]);
    app.getAsync('Pool').catch(() => {});
    app[Symbol.dispose]();
  },
  'one problem': () => new Container([top([Url])]).verify(),
  'many problems': () => new Container().verify(...Array.from({ length: 22 }, (_, i) => `key ${i}`)),

  'undefined as a key': () => get(undefined),
  'null as a name': () => any.token(null),
  'an object as a list': () => any.defineModule('web', {}),
  'an array as options': () => new any.Container([], []),
  'a number as a function': () => any.forward(1),
  'assisted() outside a constructor': () => di.lazy(di.assisted()),
  'a misspelt option': () => any.Injectable({ scope: 'singleton' }),
  'a misspelt lifetime': () => any.Injectable({ lifetime: 'singelton' }),
  'an unfinished binding': () => new Container([bind(Url) as never]),
  'a factory without its dependency': () => any.bind(Url).toFactory([], (url: string) => url),
  'a wrap without its dependency': () => any.wrap(Url, [], (url: string, port: string) => url + port),
  'a decorator in the wrong place': () => di.PostConstruct()(Work),
  'a decorator without parentheses': () => any.Injectable(Work),
  'a standard decorator without metadata': () => di.PreDestroy()(() => {}, { kind: 'method', name: 'close' }),
  'an async @Inject method': () => Inject()(Work.prototype, 'open', { value: async () => {} }),
  'an eager transient': () => bind(Work).toSelf({ eager: true }),
  'an unbound export': () => new Container([defineModule('web', [], { exports: [Url] })]),
  'an undeclared kind': () => new Container().createScope(Session),
  'a missing input': () => new Container([Session, Request]).createScope(Session).createScope(Request, {} as never),
  'a repeated input': () => defineScope('job', { from: Url, to: Url }),
  'a commit hook on a singleton': () => get(hooked().unit('Tx', [], singleton)),
  'a commit hook that a singleton holds': () =>
    get(top([hooked().unit('Step', [], { lifetime: 'transient' })], 'singleton')),
  'a captive commit hook': () => get(top([Tx], 'singleton')),
  'a commit hook behind owned': () => get(top([di.owned(service('Handler', 'transient', [Tx]))])),
  'a start hook on a transient': () => get(hooked().daemon('Server', [], { lifetime: 'transient' })),
  'a failed commit': () => run(hooked().unit('Tx', [], { commit: () => raise(new Error('deadlock detected')) })),
  'a settled scope': () =>
    run(hooked().unit('Outbox', [di.lazy(Tx)], { commit: ({ args }) => args[0].get() })).catch(({ cause }) =>
      raise(cause),
    ),
  'a scope disposed under its run': () => new Container().createScope().run((scope) => scope.dispose()),
  'a run on the root': () => new Container().run(() => 0),
  'a second run': () => new Container().createScope().run((scope) => scope.run(() => 0)),
  "a runner's missing input": () =>
    new Container([Session, Request]).createScope(Session).get(di.runner(Request, Tx))({} as never, () => 0),
  "a runner's undeclared kind": () => get(top([di.runner(Session, Tx)])),
  'a failed start': () =>
    new Container([hooked().daemon('Server', [], { start: () => raise(new Error('port in use')) })]).start(),
  'a stop that runs out of time': () => {
    const app = new Container();
    app.get(hooked().daemon('Server', [], { start: false, stop: () => gate().promise }));
    void app.createScope().run(() => gate().promise);
    return app.stop({ timeoutMs: 0 });
  },
  'an unknown method': () => di.intercept({ of: Work, methods: ['commit'] }, [], () => 0),
};

it('words each kind of failure as pinned', async () => {
  let text = '';
  for (const [name, action] of Object.entries(cases)) {
    const { code, path, message } = await rejection((async () => action())());
    text += `=== ${name}: ${code} ${path.length > 9 ? `(${path.length} names)` : `[${path.join(', ')}]`}\n${message}\n\n`;
  }
  await expect(text).toMatchFileSnapshot(fileURLToPath(new URL('messages.txt', import.meta.url)));
});
