import { all, bind, bindDefault, byName, Container, contribute, defineModule, Inject, Injectable } from 'tenon-di';
import { named, token, type Provider } from 'tenon-di';
import { expect, test } from 'vitest';

interface Db {
  query(): string;
}
const Db = token<Db>('Db');

function databases() {
  const events: string[] = [];
  const open = (name: string) => {
    events.push(`open ${name}`);
    return { query: () => name, dispose: () => events.push(`close ${name}`) };
  };
  const bindings = ['postgres', 'sqlite'].map((name) =>
    bind(named(Db, name)).toFactory([], () => open(name), { lifetime: 'singleton' }),
  );
  return { events, module: defineModule('databases', bindings) };
}

test.each(['postgres', 'sqlite'])('configuration picks %s, and the other database is never built', async (name) => {
  const Choice = token<string>('Choice');
  const { events, module } = databases();
  const app = new Container([
    module,
    bind(Choice).toValue(name),
    bind(Db).toFactory([byName(Db), Choice], (dbs, choice) => dbs.get(choice)!.get(), { lifetime: 'singleton' }),
  ]);
  await app.start();

  expect(app.get(Db).query()).toBe(name);
  await app.dispose();
  expect(events).toEqual([`open ${name}`, `close ${name}`]);
});

test('a router that holds providers picks the database on every call', () => {
  let choice = 'sqlite';
  @Injectable({ lifetime: 'singleton' })
  class Router implements Db {
    constructor(@Inject(byName(Db)) private readonly dbs: ReadonlyMap<string, Provider<Db>>) {}
    query() {
      return this.dbs.get(choice)!.get().query();
    }
  }
  const { events, module } = databases();
  const db = new Container([module, bind(Db).toClass(Router)]).get(Db);
  expect(events).toEqual([]);

  const answers = ['sqlite', 'postgres', 'sqlite'].map((next) => {
    choice = next;
    return db.query();
  });
  expect(answers).toEqual(['sqlite', 'postgres', 'sqlite']);
  expect(events).toEqual(['open sqlite', 'open postgres']);
});

test('a setting picks one module or another, and a fork swaps in the test class', () => {
  @Injectable({ lifetime: 'singleton' })
  class Report {
    constructor(@Inject(Db) readonly db: Db) {}
  }
  class FakeDb {
    query = () => 'fake';
  }
  const modules = {
    fast: defineModule('fast', [bind(Db).toValue({ query: () => 'fast' })]),
    exact: defineModule('exact', [bind(Db).toValue({ query: () => 'exact' })]),
  };
  const create = (setting: keyof typeof modules) => new Container([modules[setting], Report]);
  const answer = (app: Container) => app.get(Report).db.query();
  const production = create('exact');

  expect([answer(create('fast')), answer(production)]).toEqual(['fast', 'exact']);
  expect([answer(production.fork([bind(Db).toClass(FakeDb)])), answer(production)]).toEqual(['fake', 'exact']);
});

test('two implementations of one type go to different consumers', () => {
  @Injectable()
  class Billing {
    constructor(@Inject(named(Db, 'postgres')) readonly db: Db) {}
  }
  @Injectable()
  class Drafts {
    constructor(@Inject(named(Db, 'sqlite')) readonly db: Db) {}
  }
  const app = new Container([databases().module]);

  expect([app.get(Billing).db.query(), app.get(Drafts).db.query()]).toEqual(['postgres', 'sqlite']);
});

test('a library ships a default that an app may replace, wherever it lists the library', () => {
  const Retries = token<number>('Retries');
  const library = defineModule('library', [bindDefault(Retries).toValue(3)]);
  const own = bind(Retries).toValue(0);

  expect([[library], [library, own], [own, library]].map((parts) => new Container(parts).get(Retries))).toEqual([
    3, 0, 0,
  ]);
});

test('a server picks a handler by command type without holding the container', () => {
  const Handler = token<(body: string) => string>('Handler');
  const Observer = token<(type: string) => unknown>('Observer');
  @Injectable({ lifetime: 'singleton' })
  class Server {
    constructor(
      @Inject(byName(Handler)) private readonly handlers: ReadonlyMap<string, Provider<(body: string) => string>>,
      @Inject(all(Observer)) private readonly observers: readonly ((type: string) => unknown)[],
    ) {}
    receive(type: string, body: string) {
      for (const observe of this.observers) observe(type);
      return this.handlers.get(type)?.get()(body);
    }
  }
  const seen: string[] = [];
  const server = new Container([
    bind(named(Handler, 'echo')).toValue((body) => body),
    bind(named(Handler, 'shout')).toValue((body) => body.toUpperCase()),
    contribute(Observer).toValue((type) => seen.push(`audit ${type}`)),
    contribute(Observer).toValue((type) => seen.push(`count ${type}`)),
  ]).get(Server);

  expect(['shout', 'echo', 'dance'].map((type) => server.receive(type, 'hi'))).toEqual(['HI', 'hi', undefined]);
  expect(seen.slice(0, 3)).toEqual(['audit shout', 'count shout', 'audit echo']);
});
