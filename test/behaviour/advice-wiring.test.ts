// Applies each fix that a message about the graph advises. Those about classes are in messages-classes.test.ts.
import { expect } from 'vitest';
import { all, assisted, bind, byName, Container, contribute, defineAspect, defineModule, defineScope } from 'tenon-di';
import { factory, forward, Inject, Injectable, intercept, lazy, lazyProxy, named, optional, owned } from 'tenon-di';
import { provider, token, wrap, type Dep, type Lifetime, type Part } from 'tenon-di';
import { bindEach, Commit, Name, runner } from 'tenon-di';
import { current, runInScope } from 'tenon-di/ambient';
import { advises, get } from './advice.js';
import { service } from './support.js';

const Port = token<number>('Port');
const port = bind(Port).toValue(80);
const Db = service('Db');
const User = token<string>('User');
const Request = defineScope('request', { user: User });

advises('an unbound token', () => get(Port), {
  'Add bind(Port)': () => get(Port, port),
  'optional(Port)': () => get(optional(Port)),
});

advises('an unbound name', () => get(named('port', 'http')), {
  "bind(named('port', 'http'))": () => get(named('port', 'http'), bind(named('port', 'http')).toValue(80)),
  "optional(named('port', 'http'))": () => get(optional(named('port', 'http'))),
});

advises('a misspelt key', () => get('databse', bind('database').toValue(1)), {
  'Did you mean database?': () => get('database', bind('database').toValue(1)),
});

advises('two tokens of one name', () => get(token('Port'), port), {
  'declare it once': () => get(Port, port),
});

const Server = service('Server', 'transient', [Port]);
const net = (exports: any[], ...more: Part[]) => defineModule('net', [port, ...more], { exports });
advises('a private key', () => get(Server, net([])), {
  "Add it to that module's exports": () => get(Server, net([Port])),
  'list Server in the module and export that': () => get(Server, net([Server], Server)),
});

advises('a key with only contributions', () => get('ports', contribute('ports').toValue(80)), {
  "all('ports')": () => expect(get(all('ports'), contribute('ports').toValue(80))).toEqual([80]),
});

const http = bind(named('port', 'http')).toValue(80);
advises('a key with only names', () => get('port', http), {
  "named('port', ...)": () => get(named('port', 'http'), http),
  "byName('port')": () => expect(get(byName('port'), http).get('http').get()).toBe(80),
});

const compiledArrow = () =>
  function () {
    return Db;
  };
advises('an arrow that was compiled to a function', () => get(compiledArrow()), {
  'forward()': () => expect(get(forward(compiledArrow()))).toBeInstanceOf(Db),
});

advises('a forward reference to nothing', () => get(() => undefined), {
  'Return a class or a token': () => get(() => Db),
});

const Query = service('Query', 'transient', [assisted()]);
advises('an assisted class', () => get(Query), {
  'factory(Query)': () => expect(get(factory(Query))('select').args).toEqual(['select']),
});

const Timed = defineAspect('Timed');
function oven(mark: any) {
  @Injectable()
  class Oven {
    @mark bake() {}
  }
  return Oven;
}
advises('a mark that nothing intercepts', () => get(oven(Timed())), {
  'intercept(Timed, deps, around)': () =>
    get(
      oven(Timed()),
      intercept(Timed, [], (call) => call.proceed()),
    ),
  'remove the mark': () => get(oven(() => {})),
});

type Through = (dep: any) => Dep;
const directly: Through = (dep) => dep;
const handles = (loop: (through: Through) => unknown) => ({
  'lazy()': () => loop(lazy),
  'provider()': () => loop(provider),
});

function classLoop(through: Through) {
  const Hen = service('Hen', 'singleton', [() => Egg]);
  const Egg: any = service('Egg', 'singleton', [through(Hen)]);
  return get(Hen);
}
advises('a loop of classes', () => classLoop(directly), {
  ...handles(classLoop),
  'lazyProxy()': () => classLoop(lazyProxy),
  'for a class, factory()': () => classLoop(factory),
});

const factoryLoop = (through: Through) =>
  get(
    'hen',
    bind('hen').toFactory(['egg'], Object),
    bind('egg').toFactory([through('hen')], () => ({})),
  );
advises('a loop of factories', () => factoryLoop(directly), {
  ...handles(factoryLoop),
  'lazyProxy()': () => factoryLoop(lazyProxy),
});

function fieldLoop(through: Through, lifetime: Lifetime = 'transient') {
  const View: any = service('View', 'singleton', [() => Model]);
  @Injectable({ lifetime })
  class Model {
    @Inject(through(View)) view: any;
  }
  return get(View);
}
advises('a loop through the field of a transient', () => fieldLoop(directly), {
  ...handles(fieldLoop),
  'of one lifetime': () => fieldLoop(directly, 'singleton'),
});

advises('a loop of aliases', () => get('a', bind('a').toAlias('b'), bind('b').toAlias('a')), {
  'Bind one of them to a real service': () => get('a', bind('a').toAlias('b'), bind('b').toValue(1)),
});

const inChild = (part: Part) => new Container([port]).createChild([part]).get(Port);
const needingItself = (through: Through) => inChild(bind(Port).toFactory([through(Port)], () => 81));
advises('a factory that needs its own key', () => needingItself(directly), {
  ...handles(needingItself),
  'wrap(Port, ...)': () => expect(inChild(wrap(Port, [], (inner) => inner + 1))).toBe(81),
});

advises(
  'a class whose factory needs that class',
  () =>
    get(
      Db,
      bind(Db).toFactory([Db], (db) => db),
    ),
  {
    'toSelf()': () => get(Db, bind(Db).toSelf()),
  },
);

/** Asks a request for a Cache that holds `dep`, and for what that leads to. */
function cacheOf(dep: Dep, lifetime: Lifetime = 'singleton') {
  const app = new Container([Request]);
  const Cache = service('Cache', lifetime, [dep]);
  app.verify(Cache);
  const request = app.createScope(Request, { user: 'ada' });
  const [held] = request.get(Cache).args;
  return runInScope(request, () => held.get?.());
}
const Work = service('Work', 'scoped');
advises('a singleton that holds a scoped service', () => cacheOf(Work), {
  "Make Cache 'scoped'": () => cacheOf(Work, 'scoped'),
  'provider(owned(Work))': () => expect(cacheOf(provider(owned(Work))).value).toBeInstanceOf(Work),
});

const Audit = service('Audit', 'scoped', [User]);
const Cart = service('Cart', Request);
for (const held of [User, Audit, Cart]) {
  advises(`a singleton that holds ${held.name}, which needs a request`, () => cacheOf(held), {
    "Make Cache 'scoped'": () => cacheOf(held, 'scoped'),
    [`current(${held.name})`]: () => expect(cacheOf(current(held))).toBeDefined(),
  });
}

class Order {
  @Commit() save() {}
}
Injectable({ lifetime: 'scoped' })(Order);
advises('a singleton that holds what commits', () => cacheOf(Order), {
  async 'runner(kind, Order)'() {
    const [run] = get(service('Cache', 'singleton', [runner(Request, Order)]), Request).args;
    expect(await run({ user: 'ada' }, (order: unknown) => order)).toBeInstanceOf(Order);
  },
});

const Channel = token<unknown>('Channel');
advises('Name outside a family', () => get(Name), {
  'bindEach()': () => expect(get(named(Channel, 'a'), bindEach(Channel).toFactory([Name], String))).toBe('a'),
  'optional(Name)': () => get(optional(Name)),
});

advises('a singleton that opens a scope for what needs a request', () => cacheOf(provider(owned(Cart))), {
  'current(Cart)': () => expect(cacheOf(current(Cart))).toBeInstanceOf(Cart),
});

advises('a scoped service of the root', () => get(Work), {
  'createScope()': () => new Container().createScope().get(Work),
});

const inRequest = (key: Dep) => new Container([Request]).createScope(Request, { user: 'ada' }).get(key);
advises('an input outside its kind', () => new Container([Request]).createScope().get(User), {
  'createScope(kind, inputs)': () => inRequest(User),
});

advises('a kind that is not listed', () => get(Cart), {
  'List the kind among the parts': () => inRequest(Cart),
});

function chain(through: Through, length = 1600) {
  const link = (i: number) => bind(`s${i}`).toFactory([(i === 800 ? through : directly)(`s${i - 1}`)], () => i);
  return get(`s${length}`, bind('s0').toValue(0), ...Array.from({ length }, (_, i) => link(i + 1)));
}
advises('a chain past the limit', () => chain(directly), {
  ...handles(chain),
  'Shorten the chain': () => chain(directly, 800),
});

const Visitor = token<string>('Visitor');
const Visit = defineScope('visit', { visitor: Visitor });
const greeting = bind('greeting').toFactory([Visitor], (visitor) => `Hello, ${visitor}`);
advises('an input of a kind that is not listed', () => new Container([greeting]).verify(), {
  'It is an input of the scope kind visit: list that kind': () => new Container([Visit, greeting]).verify(),
});
