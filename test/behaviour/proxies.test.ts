// Services that are proxies, and containers that are kept inside one.
import { createTRPCClient, httpLink } from '@trpc/client';
import { initTRPC } from '@trpc/server';
import { fetchRequestHandler } from '@trpc/server/adapters/fetch';
import { describe, expect, it } from 'vitest';
import { computed, isProxy, reactive, readonly, ref, shallowRef } from 'vue';
import { all, bind, Container, contribute, defineScope, Injectable, lazy, owned, provider, token } from 'tenon-di';
import { fault, journal } from './support.js';

describe('the client of tRPC, which answers to every name', () => {
  function connect() {
    const { router, procedure } = initTRPC.create();
    const routes = router({ greet: procedure.query(() => 'hello'), dispose: procedure.query(() => 'gone') });
    const sent: string[] = [];
    const fetch = (url: string, init: RequestInit) => {
      sent.push(new URL(url).pathname);
      return fetchRequestHandler({ endpoint: '/', req: new Request(url, init), router: routes });
    };
    const links = [httpLink({ url: 'http://shop.invalid', fetch: fetch as never })];
    return { sent, client: () => createTRPCClient<typeof routes>({ links }) };
  }

  it.each(['singleton', 'scoped', 'transient'] as const)('is sent nothing when a %s is disposed', async (lifetime) => {
    const { sent, client } = connect();
    const app = new Container([
      bind('sync').toFactory([], client, { lifetime }),
      bind('async').toAsyncFactory([], async () => client(), { lifetime }),
      bind('value').toValue(client()),
    ]);
    const scope = app.createScope();
    for (const key of ['sync', 'async', 'value'])
      expect(await (await scope.getAsync<any>(key)).greet.query()).toBe('hello');
    await app.dispose();
    expect(sent).toEqual(['/greet', '/greet', '/greet']);
  });

  it('is left alone by plain using too', () => {
    const { sent, client } = connect();
    {
      using app = new Container([bind('api').toFactory([], client, { lifetime: 'singleton' })]);
      app.get('api');
    }
    expect(sent).toEqual([]);
  });

  it("is given to its binding's dispose function", async () => {
    const { sent, client } = connect();
    const dispose = (api: any) => api.dispose.query();
    const app = new Container([bind('api').toFactory([], client, { lifetime: 'singleton', dispose })]);
    app.get('api');
    await app.dispose();
    expect(sent).toEqual(['/dispose']);
  });
});

describe('a proxy', () => {
  async function disposeOf(make: () => object) {
    const app = new Container([bind('it').toFactory([], make, { lifetime: 'singleton' })]);
    app.get('it');
    await app.dispose();
  }

  it.each(['dispose', Symbol.dispose, Symbol.asyncDispose])(
    'that forwards to an object with %s is disposed',
    async (name) => {
      let disposals = 0;
      const real = () => ({ [name]: () => void disposals++ });
      await disposeOf(() => new Proxy(real(), {}));
      await disposeOf(() => reactive(real()));
      const [one, other] = [real(), real()];
      await disposeOf(() => new Proxy({}, { get: (_, key) => one[key as never], has: (_, key) => key in one }));
      // This one has no `has` trap, so `in` denies the disposer.
      await disposeOf(() => new Proxy({}, { get: (_, key) => other[key as never] }));
      expect(disposals).toBe(4);
    },
  );

  it('that answers to every name is sent only the disposer that `in` admits to', async () => {
    const sent: unknown[] = [];
    const get = (_: object, name: unknown) => (name === 'then' ? undefined : () => void sent.push(name));
    await disposeOf(() => new Proxy({}, { get }));
    await disposeOf(() => new Proxy({}, { get, has: (_, name) => name === 'dispose' }));
    expect(sent).toEqual(['dispose']);
  });
});

describe.each<[string, (container: Container) => Container]>([
  ['ref', (container) => ref(container).value as Container],
  ['shallowRef', (container) => shallowRef(container).value],
  ['reactive', (container) => reactive(container) as Container],
  ['reactive, as a property', (container) => reactive({ state: { container } }).state.container as Container],
  ['readonly', (container) => readonly(container) as Container],
])("a container inside Vue's %s", (_, inVue) => {
  @Injectable({ lifetime: 'singleton' })
  class Session {
    #id = 1;
    id() {
      return this.#id;
    }
  }

  it('hands out the very objects that it does outside', async () => {
    const Form = journal().resource('Form', 'scoped');
    const app = new Container([contribute('items').toValue({})]);
    const scope = app.createScope();
    const held = inVue(scope);
    const forms = [held.get(Form), held.get(Form), await held.getAsync(Form), held.get(lazy(Form)).get()];
    for (const form of [...forms, held.get(provider(Form)).get()]) expect(form).toBe(scope.get(Form));
    expect([inVue(app).get(Session).id(), inVue(app).get(Session).id(), held.get(Session).id()]).toEqual([1, 1, 1]);
    expect([...forms, ...held.get(all('items'))].some(isProxy)).toBe(false);
    expect(computed(() => held.get(Form)).value).toBe(scope.get(Form));
  });

  it('starts, verifies, and opens scopes, children and forks', async () => {
    const User = token<object>('User');
    const Request = defineScope('request', { user: User });
    const app = inVue(new Container([Request, bind(Session).toSelf({ eager: true })]));
    const user = {};
    await app.start();
    expect(inVue(app.createScope(Request, { user })).get(User)).toBe(user);
    expect(inVue(app.createChild([bind('port').toValue(80)])).get('port')).toBe(80);
    expect(app.fork([]).get(Session)).not.toBe(app.get(Session));
    expect([app.has(Session), app instanceof Container, app.graph().nodes.length > 0]).toEqual([true, true, true]);
  });

  it('disposes each service once, and lets its parent finish', async () => {
    const { resource, closed } = journal();
    const Pool = resource('Pool', 'singleton');
    const Form = resource('Form', 'scoped', [Pool]);
    const app = inVue(new Container());
    const [first, second] = [inVue(app.createScope()), inVue(app.createScope())];
    first.get(Form);
    second.get(owned(Form));
    await first.dispose();
    expect([closed, first.disposed, app.disposed]).toEqual([['Form'], true, false]);
    await app.dispose();
    expect(closed).toEqual(['Form', 'Form', 'Pool']);
    expect(fault(() => second.get(Form))).toMatch(/^DISPOSED/);
  });
});
