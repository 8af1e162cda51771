// How far the check looks, and what it lets pass.
import { describe, expect, it, vi } from 'vitest';
import {
  bind,
  bindDefault,
  Container,
  contribute,
  defineModule,
  defineScope,
  fallback,
  Inject,
  Injectable,
  lazy,
  optional,
  owned,
  PostConstruct,
  PreDestroy,
  runner,
  wrap,
  type Dep,
} from 'tenon-di';
import { hooked } from './hooked.js';
import { failure, fault, problems, service } from './support.js';

const Request = defineScope('request', { user: 'user' });
const singleton = { lifetime: 'singleton' } as const;

describe('in a ring of lazies, every service is refused', () => {
  const ring = [0, 1, 2, 3, 4, 5];

  it.each<[string, Dep, string]>([
    ['an unbound key', 'unbound', 'MISSING_BINDING'],
    ['a scope', service('Cart', 'scoped'), 'NO_SCOPE'],
    ['a scope of some kind', 'user', 'NO_SCOPE'],
  ])('if one of them needs %s', (_, dep, code) => {
    const build = vi.fn();
    for (const culprit of ring) {
      const app = new Container([
        Request,
        ...ring.map((at) =>
          bind(`s${at}`).toFactory([lazy(`s${(at + 1) % 6}`), ...(at === culprit ? [dep] : [])], build),
        ),
      ]);
      expect(ring.map((at) => failure(() => app.get(`s${at}`)).code)).toEqual(ring.map(() => code));
    }
    expect(build).not.toHaveBeenCalled();
  });
});

describe('verify() looks at', () => {
  it('a default that is in force', () => {
    expect(problems(new Container([bindDefault('db').toAlias('url')]))).toEqual(['MISSING_BINDING db > url']);
  });

  it('an @Injectable class that only a wrap and a contribution mention', () => {
    const Db = service('Db', 'transient', ['url']);
    const app = new Container([wrap(Db, [], (db) => db), contribute(Db).toValue(new Db())]);
    expect(problems(app)).toEqual(['MISSING_BINDING Db > url']);
  });

  it("the hooks of the class that is a factory's key", () => {
    const { unit } = hooked();
    const [Tx, AsyncTx] = [unit('Tx'), unit('AsyncTx')];
    const app = new Container([
      bind(Tx).toFactory([], () => new Tx(), singleton),
      bind(AsyncTx).toAsyncFactory([], async () => new AsyncTx(), singleton),
    ]);
    expect(problems(app)).toEqual(['MISPLACED_HOOK Tx', 'MISPLACED_HOOK AsyncTx']);
  });

  it("a misplaced hook once, although a runner's job meets it too", () => {
    const Poller = hooked().daemon('Poller', [], { lifetime: 'transient' });
    expect(problems(new Container([Request, Poller]), runner(Request, Poller))).toEqual(['MISPLACED_HOOK Poller']);
  });
});

describe('graph() shows', () => {
  const names = (app: Container) => app.graph().nodes.map(({ name }) => name);

  it('what a fallback serves once, and not the fallback itself', () => {
    const old = fallback({ has: (key) => key === 'db', get: String });
    expect(names(new Container([old, bind('a').toAlias('db'), bind('b').toAlias('db')]))).toEqual(['a', 'b', 'db']);
  });

  it('a replacement at the top level first, and then in each private module', () => {
    const db = bind('db').toValue(1);
    const app = new Container([...['a', 'b'].map((name) => defineModule(name, [db], { exports: [] })), db]);
    expect(
      app
        .fork([db])
        .graph()
        .nodes.map(({ module }) => module),
    ).toEqual([undefined, 'a', 'b']);
  });

  it('bindings and contributions in the order listed', () => {
    const parts = [contribute('a').toValue(1), bind('b').toValue(2), bind('a').toValue(3), bind('c').toValue(4)];
    expect(names(new Container(parts))).toEqual(['a', 'b', 'a', 'c']);
  });
});

it('refuses a runner whose kind of scope must be within one that is not open', () => {
  const Step = defineScope('step', {}, { within: Request });
  const app = new Container([Request, Step]);
  const run = runner(Step, service('Handler'));
  const { code, message } = failure(() => app.get(run));
  expect(code).toBe('NO_SCOPE');
  expect(message).toMatch(/runner.*request/);
  expect(app.createScope(Request, { user: 1 }).get(run)).toBeInstanceOf(Function);
});

it('shows the shortest way from a singleton to what it would keep', () => {
  const Holder = service('Holder', 'singleton', [service('Middle', 'transient', [service('Cart', 'scoped')]), 'user']);
  expect(fault(() => new Container([Request]).get(Holder))).toBe('CAPTIVE_DEPENDENCY Holder > user');
});

it('advises a lazy for a loop that holds a class as well as an alias', () => {
  const app = new Container([bind('store').toAlias(service('Disk', 'transient', ['store']))]);
  expect(failure(() => app.get('store')).message).toContain('lazy(');
});

it('lets an owned service use the transaction of the request around it', async () => {
  const { log, unit } = hooked();
  const Job = service('Job', 'transient', [unit('Tx', [], { lifetime: Request })]);
  await new Container([Request]).createScope(Request, { user: 1 }).run((scope) => scope.get(owned(Job)));
  expect(log).toEqual(['commit Tx']);
});

it('does not take a service for async because its disposer is', () => {
  @Injectable()
  class Pool {
    ready = false;
    @PostConstruct() open() {
      this.ready = true;
    }
    @PreDestroy() async close() {}
  }
  expect(new Container().get(Pool).ready).toBe(true);
});

it('accepts an eager alias of a singleton that is wrapped', async () => {
  const Db = service('Db', 'singleton');
  const outer = vi.fn((db) => db);
  await new Container([bind('db').toClass(Db, { eager: true }), wrap(Db, [], outer)]).start();
  expect(outer).toHaveBeenCalledExactlyOnceWith(new Db());
});

describe('a loop that an optional field closes', () => {
  @Injectable({ lifetime: 'scoped' })
  class Left {
    @Inject(optional('right')) right: any;
  }
  const app = new Container([bind('right').toClass(service('Right', 'scoped', [Left]))]);

  it('is built', () => {
    const left = app.createScope().get(Left);
    expect(left.right.args[0]).toBe(left);
  });

  it('still needs its scope', () => {
    expect(fault(() => app.get(Left))).toBe('NO_SCOPE Left');
  });
});

it('does not take a service for async because of a hook that it overrides', () => {
  class Base {
    ready = false;
    @PostConstruct() async open(): Promise<any> {}
  }
  @Injectable()
  class Pool extends Base {
    override open(): any {
      this.ready = true;
    }
  }
  expect(new Container().get(Pool).ready).toBe(true);
});

it("shows only the loop itself, when a fallback's keys lead into one", () => {
  const next: Record<string, string> = { entry: 'a', a: 'b', b: 'a' };
  const app: Container = new Container([fallback({ has: () => true, get: (key) => app.get(next[key]) })]);
  expect(fault(() => app.get('entry'))).toBe('CYCLE a > b > a');
});

it('counts no parameter for a service that a factory asked the container for', () => {
  const app = new Container([
    bind('top').toFactory([Container], (self) => self.get('middle')),
    bind('middle').toAlias('missing'),
  ]);
  const { path, message } = failure(() => app.get('top'));
  expect(path).toEqual(['top', 'middle', 'missing']);
  expect(message).not.toContain('parameter');
});
