import { describe, expect, it } from 'vitest';
import { all, Assisted, asyncFactory, bind, byName, Container, contribute, defineAspect, defineModule } from 'tenon-di';
import {
  defineScope,
  factory,
  Inject,
  Injectable,
  intercept,
  lazy,
  named,
  owned,
  provider,
  token,
  wrap,
} from 'tenon-di';
import { fault, journal, service, settle } from './support.js';

const Store = token<any>('Store');
const Traced = defineAspect('Traced');

describe('features together', () => {
  it('an assisted product is intercepted, waits for an async dependency and ends with its scope', async () => {
    const { closed, handle } = journal();
    @Injectable()
    class Query {
      constructor(
        @Inject(Store) readonly store: any,
        @Assisted() readonly text: Assisted<string>,
      ) {}
      @Traced() run() {
        return `${this.text} on ${this.store.name}`;
      }
      dispose() {
        closed.push(this.text);
      }
    }
    const scope = new Container([
      bind(Store).toAsyncFactory([], async () => handle('db'), { lifetime: 'scoped' }),
      bind('tracer').toAsyncFactory([], () => settle().then(() => 'traced'), { lifetime: 'singleton' }),
      intercept(Traced, ['tracer'], (call, tracer) => `${tracer}(${call.proceed()})`),
    ]).createScope();
    const make = scope.get(factory(Query));
    expect(fault(() => make('early'))).toBe('ASYNC_REQUIRED Query > Store');
    expect((await scope.get(asyncFactory(Query))('first')).run()).toBe('traced(first on db)');
    expect(make('second').run()).toBe('traced(second on db)');
    await scope.dispose();
    expect(closed).toEqual(['second', 'first', 'db']);
  });

  it('a wrapped alias in a private module keeps its wrap when a fork replaces it', async () => {
    const { built, closed, resource } = journal();
    const Sql = resource('Sql', 'singleton');
    const Orders = service('Orders', 'singleton', [Store]);
    const storage = defineModule(
      'storage',
      [
        Orders,
        bind(Store).toClass(Sql),
        bind('ttl').toValue(5),
        wrap(Store, ['ttl'], (inner, ttl) => ({ inner, ttl })),
      ],
      { exports: [Orders] },
    );
    const app = new Container([storage]);
    const copy = app.fork([bind(Store).toClass(resource('Memory', 'singleton'))]);
    const [store] = copy.get(Orders).args;
    expect([store.inner.constructor.name, store.ttl, copy.has(Store), built]).toEqual(['Memory', 5, false, ['Memory']]);
    expect(app.get(Orders).args[0].inner).toBeInstanceOf(Sql);
    await copy.dispose();
    expect(closed).toEqual(['Memory']);
  });

  it('a contribution with a scope kind, asked of a child, belongs to the scope of that kind', async () => {
    const { closed, resource } = journal();
    const Session = defineScope('session', { user: 'user' });
    const app = new Container([
      Session,
      contribute(Store).toClass(resource('Cart', 'transient', ['user']), { lifetime: Session }),
    ]);
    const session = app.createScope(Session, { user: 'ann' });
    const child = session.createChild([bind('user').toValue('admin'), contribute(Store).toAlias('user')]);
    const [cart, own] = child.get(all(Store));
    expect([cart.args, own]).toEqual([['ann'], 'admin']);
    expect(session.get(all(Store))[0]).toBe(cart);
    expect(fault(() => app.createChild([]).get(all(Store)))).toMatch(/^NO_SCOPE/);
    await child.dispose();
    expect(closed).toEqual([]);
    await session.dispose();
    expect(closed).toEqual(['Cart']);
  });

  it("a child's binding with a kind that encloses the child sees the child and is not shared with its sibling", () => {
    const Session = defineScope('session');
    const session = new Container([Session]).createScope(Session);
    const children = ['a', 'b'].map((name) =>
      session.createChild([
        bind('name').toValue(name),
        bind(Store).toFactory(['name'], (it) => [it], { lifetime: Session }),
      ]),
    );
    expect(children.map((child) => child.get(Store))).toEqual([['a'], ['b']]);
    expect(children[0].createScope().get(Store)).toBe(children[0].get(Store));
  });

  it('a named async singleton in a private module is started, wrapped and chosen by name', async () => {
    const Main = named(Store, 'main');
    const opening = bind(Main).toAsyncFactory(['url'], async (url) => url, { lifetime: 'singleton', eager: true });
    const storage = defineModule('storage', [opening, bind('url').toValue('db://')], { exports: [Main] });
    const app = new Container([storage, wrap(Main, [], (inner) => `cached ${inner}`)]);
    await app.start();
    expect(app.createScope().get(byName(Store)).get('main')!.get()).toBe('cached db://');
  });

  it("a private module's worker opens owned scopes that see its keys", async () => {
    const { closed, resource } = journal();
    const Job = resource('Job', 'scoped', [lazy(Store)]);
    const Worker = service('Worker', 'singleton', [provider(owned(Job))]);
    const app = new Container([
      defineModule('jobs', [Worker, Job, bind(Store).toValue('hidden')], { exports: [Worker] }),
    ]);
    {
      await using job = app.get(Worker).args[0].get();
      expect(job.value.args[0].get()).toBe('hidden');
    }
    expect(closed).toEqual(['Job']);
  });

  it('members of a field cycle are intercepted, and disposed once each', async () => {
    const { closed } = journal();
    @Injectable({ lifetime: 'scoped' })
    class Left {
      @Inject(() => Right) right: any;
      @Traced() name() {
        return 'left';
      }
      dispose() {
        closed.push('Left');
      }
    }
    @Injectable({ lifetime: 'scoped' })
    class Right {
      @Inject(Left) left: any;
      dispose() {
        closed.push('Right');
      }
    }
    const scope = new Container([intercept(Traced, [], (call) => `traced(${call.proceed()})`)]).createScope();
    expect(scope.get(Left).right.left.name()).toBe('traced(left)');
    await scope.dispose();
    expect(closed.sort()).toEqual(['Left', 'Right']);
  });
});
