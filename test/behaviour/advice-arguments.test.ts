// Applies each fix that a message about a wrong call advises.
import { expect } from 'vitest';
import { all, bind, bindDefault, Container, contribute, defineModule, defineScope, Inject, Injectable } from 'tenon-di';
import { bindEach, intercept, named, PostConstruct, token, wrap } from 'tenon-di';
import { advises, get } from './advice.js';
import { service } from './support.js';

const Db = service('Db');
const Port = token<number>('Port');
const Request = defineScope('request', { port: Port });
const port = (number: number) => bind(Port).toValue(number);

/** Declares a dependency on a class that is still undefined, as it is when two files import each other. */
function importedTooEarly(declare: (read: () => any) => any) {
  const imported: { Db?: unknown } = {};
  const Users = declare(() => imported.Db);
  imported.Db = Db;
  return get(Users);
}
advises('an undefined dependency', () => importedTooEarly((read) => service('Users', 'transient', [read()])), {
  '() => TheClass': () => importedTooEarly((read) => service('Users', 'transient', [() => read()])),
});

advises('an unknown option', () => bind(Db).toSelf({ scope: 'singleton' } as never), {
  lifetime: () => get(Db, bind(Db).toSelf({ lifetime: 'singleton' })),
});

const living = (lifetime: any) =>
  new Container([Request, bind(Db).toSelf({ lifetime })]).createScope(Request, { port: 80 }).get(Db);
advises('an unknown lifetime', () => living('request'), {
  "'transient'": () => living('transient'),
  "'singleton'": () => living('singleton'),
  "'scoped'": () => living('scoped'),
  'a kind from defineScope()': () => living(Request),
});

advises('an unfinished binding', () => get(Db, bind(Db) as never), {
  'toClass()': () => get(Db, bind(Db).toClass(service('Postgres'))),
  'toValue()': () => get(Db, bind(Db).toValue(new Db())),
  'toFactory()': () =>
    get(
      Db,
      bind(Db).toFactory([], () => new Db()),
    ),
});

const address = (deps: any) =>
  get(
    'address',
    port(80),
    bind('address').toFactory(deps, (at: any) => `:${at}`),
  );
advises('a function with too few deps', () => address([]), {
  'List a dependency in deps': () => expect(address([Port])).toBe(':80'),
});

class Page {
  static open() {}
  open() {}
}
const hookOn = (owner: any) => PostConstruct()(owner, 'open', Object.getOwnPropertyDescriptor(owner, 'open'));
advises('a decorator in the wrong place', () => hookOn(Page), {
  'a method that is not static': () => hookOn(Page.prototype),
});

advises('a decorator without parentheses', () => (Injectable as any)(Page), {
  'Write @Injectable()': () => (Injectable()(Page), get(Page)),
});

advises(
  'an async injected method',
  () => {
    class Feed {
      @Inject() async use(@Inject(Port) _port: number) {}
    }
    return Feed;
  },
  {
    async '@PostConstruct'() {
      class Feed {
        port = 0;
        address = '';
        @Inject() use(@Inject(Port) port: number) {
          this.port = port;
        }
        @PostConstruct() async open() {
          this.address = await Promise.resolve(`:${this.port}`);
        }
      }
      expect((await new Container([Feed, port(80)]).getAsync(Feed)).address).toBe(':80');
    },
  },
);

const started = (options: object) => new Container([bind(Db).toSelf(options)]).start();
advises('an eager transient', () => started({ eager: true }), {
  "lifetime: 'singleton'": () => started({ eager: true, lifetime: 'singleton' }),
  'remove eager': () => started({}),
});

const exporting = (exports: any[], ...parts: any[]) => new Container([defineModule('net', parts, { exports })]);
advises('an export that is not bound', () => exporting([Port]), {
  'Bind Port': () => exporting([Port], port(80)).get(Port),
  'remove it from exports': () => exporting([]),
});

advises('a kind that is not listed', () => new Container().createScope(Request, { port: 80 }), {
  'List it among the parts': () => new Container([Request]).createScope(Request, { port: 80 }),
});

advises('a missing input', () => new Container([Request]).createScope(Request, {} as never), {
  'Pass { port: ... }': () => new Container([Request]).createScope(Request, { port: 80 }),
});

advises('two inputs with one key', () => defineScope('proxy', { from: Port, to: Port }), {
  'named()': () => defineScope('proxy', { from: Port, to: named(Port, 'to') }),
});

abstract class Store {
  abstract load(): string;
}
class FileStore extends Store {
  load() {
    return 'file';
  }
}
const loaded = (of: any) =>
  get(
    FileStore,
    FileStore,
    intercept({ of, methods: ['load'] }, [], () => 'cached'),
  ).load();
advises('an abstract method to intercept', () => loaded(Store), {
  'name the class that implements it': () => expect(loaded(FileStore)).toBe('cached'),
});

advises('a key that is bound twice', () => get(Port, port(80), port(443)), {
  'Keep one': () => get(Port, port(80)),
  'bindDefault()': () => expect(get(Port, bindDefault(Port).toValue(80), port(443))).toBe(443),
  'replace()'() {
    const app = new Container([port(80)]);
    app.replace([port(443)]);
    expect(app.get(Port)).toBe(443);
  },
  'fork()': () => expect(new Container([port(80)]).fork([port(443)]).get(Port)).toBe(443),
  'contribute()': () => expect(get(all(Port), port(80), contribute(Port).toValue(443))).toEqual([80, 443]),
});

const netModule = (key: any = Port) => defineModule('net', [bind(key).toValue(80)]);
const features = (...modules: any[]) => new Container(modules.map((each, i) => defineModule(`feature ${i}`, [each])));
advises('a module function that is called twice', () => features(netModule(), netModule()), {
  'Call it once': () => features(...Array(2).fill(netModule())),
  'named()': () => features(netModule(named(Port, 'a')), netModule(named(Port, 'b'))),
});

const eachDb = (options: object) => bindEach(Db).toFactory([], () => new Db(), { lifetime: 'singleton', ...options });
advises('an eager family', () => new Container([eachDb({ eager: true })]), {
  'Remove eager': () => get(named(Db, 'a'), eachDb({})),
  'bind named(Db, ...)': () =>
    new Container([eachDb({}), bind(named(Db, 'a')).toClass(Db, { lifetime: 'singleton', eager: true })]).start(),
});

const next = wrap(Port, [], (inner) => inner + 1);
advises('a wrap of nothing', () => new Container([next]), {
  'Bind Port there': () => expect(get(Port, port(80), next)).toBe(81),
  'remove the wrap': () => new Container([]),
});
