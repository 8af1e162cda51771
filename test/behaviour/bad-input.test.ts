// Every call here is one that the compiler would refuse, made as plain JavaScript can make it.
import { describe, expect, test } from 'vitest';
import * as typed from 'tenon-di';
import { failure, rejection } from '../support/failure.js';

const di: any = typed;
const { bind, Container, token } = di;
const Key = token('Key');
const Kind = di.defineScope('request', { user: Key });
const Timed = di.defineAspect('Timed');
class Service {
  run() {}
}
const app = () => new Container([Kind, bind('bound').toValue(1)]);
const make = () => 1;

// A value that is passed wrongly may be a password, so no message may show it.
const junk = [undefined, null, 42, true, { password: 'hunter2' }, Object.create(null), ['hunter2', 1]];
const given = junk.slice(1);
const notKey = [...junk, bind(Key), bind(Key).toValue(1), Kind, Promise.resolve(Service)];
const notName = [...junk, Symbol('name'), Service];
const notFunction = [...junk, 'hunter2', Key];
const notClass = [...junk, 'hunter2', Key];
const notList = [undefined, null, 42, 'hunter2', { length: 0 }, Key, Service];
const notOptions = [null, 42, true, 'singleton', [], make];
const notPart = [...junk, 'hunter2', Key, make, bind(Key), di.lazy(Key), Timed];
const notLifetime = [...given, 'Singleton', 'request', Key];
const notDeps = [...notList.slice(1), [undefined], [Key, null], [42], [[Key]], new Array(1)];

/** The call, a word that the message must have so as to say which argument is wrong, and the wrong values. */
type Case = [call: string, says: RegExp, wrong: unknown[], act: (wrong: any) => unknown];

const keyTakers = ['bind', 'bindDefault', 'bindEach', 'contribute', 'all', 'byName'];
const depTakers = ['optional', 'lazy', 'lazyProxy', 'provider', 'owned'];
const withOptions: [string, (options: unknown) => unknown][] = [
  ['toSelf', (options) => bind(Service).toSelf(options)],
  ['toClass', (options) => bind(Key).toClass(Service, options)],
  ['toFactory', (options) => bind(Key).toFactory([], make, options)],
  ['toAsyncFactory', (options) => bind(Key).toAsyncFactory([], make, options)],
];
const method = (decorator: any, name = 'run') =>
  decorator(Service.prototype, name, Object.getOwnPropertyDescriptor(Service.prototype, name));

const cases: Case[] = [
  ['token', /name/, notName, (name) => token(name)],
  ['named', /key/, notKey, (key) => di.named(key, 'a')],
  ['named', /name/, [...junk.filter((each) => each !== 42), make, Key], (name) => di.named(Key, name)],
  ['runner', /kind/, [...junk, Key], (kind) => di.runner(kind, Key)],
  ['runner', /dependency/, notKey, (dep) => di.runner(Kind, dep)],
  ['fallback', /argument|has/, junk, (source) => di.fallback(source)],
  ['fallback', /get/, notFunction, (get) => di.fallback({ has: make, get })],
  ...['add', 'replace'].flatMap((name): Case[] => [
    [name, /parts/, notList, (parts) => app()[name](parts)],
    [name, /parts/, notPart, (part) => app()[name]([part])],
  ]),
  ...['commit', 'rollback', 'onStart', 'onStop'].map((name): Case => [
    'toSelf',
    new RegExp(name),
    given,
    (hook) => bind(Service).toSelf({ [name]: hook }),
  ]),
  ['forward', /function/, notFunction, (read) => di.forward(read)],
  ...keyTakers.map((name): Case => [name, /key/, [...notKey, di.lazy(Key)], (key) => di[name](key)]),
  ...depTakers.map((name): Case => [name, /key|dependency/, notKey, (dep) => di[name](dep)]),
  ...['factory', 'asyncFactory'].flatMap((name): Case[] => [
    [name, /class/, notClass, (target) => di[name](target)],
    [name, /deps/, notDeps, (deps) => di[name](Service, deps)],
  ]),

  ['defineScope', /name/, notName, (name) => di.defineScope(name)],
  ['defineScope', /inputs/, notOptions, (inputs) => di.defineScope('s', inputs)],
  ['defineScope', /user/, notKey, (key) => di.defineScope('s', { user: key })],
  ['defineScope', /options/, notOptions, (options) => di.defineScope('s', {}, options)],
  ['defineScope', /within/, [...given, 'request', Key], (within) => di.defineScope('s', {}, { within })],
  ['defineScope', /inside/, [Kind], (inside) => di.defineScope('s', {}, { inside })],

  ['Injectable', /options|\(\)/, [...notOptions, Service], (options) => di.Injectable(options)],
  ['Injectable', /lifetime/, notLifetime, (lifetime) => di.Injectable({ lifetime })],
  ['Injectable', /deps/, notDeps, (deps) => di.Injectable({ deps })],
  ['Injectable', /scope/, ['singleton'], (scope) => di.Injectable({ scope })],
  ['Injectable', /class/, notClass, (target) => di.Injectable()(target)],
  ['Injectable', /class/, [undefined], () => method(di.Injectable())],
  ['Inject', /key|dependency|deps/, [null, 42, true, [Key], bind(Key)], (dep) => di.Inject(dep)],
  ['Inject', /deps/, notDeps, (deps) => di.Inject({ deps })],
  ['Inject', /field|parameter|method/, [...junk, Service], (target) => di.Inject(Key)(target)],
  ['Assisted', /parameter/, [...junk, Service], (target) => di.Assisted()(target)],
  ['Assisted', /parameter/, [undefined], () => method(di.Assisted())],
  ...['PostConstruct', 'PreDestroy', 'Commit', 'Rollback', 'OnStart', 'OnStop'].flatMap((name): Case[] => [
    [name, /method/, [...junk, Service], (target) => di[name]()(target)],
    [name, /method/, ['field'], (field) => method(di[name](), field)],
    [name, /\(\)/, [undefined], () => method(di[name])],
  ]),

  ['toSelf', /class/, [Key, 'text', Symbol('symbol')], (key) => bind(key).toSelf()],
  ['toClass', /class/, [...notClass, make], (target) => bind(Key).toClass(target)],
  ['toAlias', /key|dependency/, notKey, (dep) => bind(Key).toAlias(dep)],
  ['toValue', /options/, notOptions, (options) => bind(Key).toValue(1, options)],
  ['toValue', /dispose/, [null, 42, true, 'close'], (dispose) => bind(Key).toValue(1, { dispose })],
  ['toValue', /lifetime/, ['scoped'], (lifetime) => bind(Key).toValue(1, { lifetime })],
  ...['toFactory', 'toAsyncFactory'].flatMap((name): Case[] => [
    [name, /deps/, [undefined, make, ...notDeps], (deps) => bind(Key)[name](deps, make)],
    [name, /function/, notFunction, (wrong) => bind(Key)[name]([], wrong)],
    [name, /parameter/, [(a: unknown, b: unknown) => [a, b]], (greedy) => bind(Key)[name]([Key], greedy)],
    [name, /deps/, [[]], (deps) => bind(Key)[name]([], make, { deps })],
  ]),
  ...withOptions.flatMap(([name, act]): Case[] => [
    [name, /options/, notOptions, act],
    [name, /lifetime/, notLifetime, (lifetime) => act({ lifetime })],
    [name, /lifeTime/, ['singleton'], (lifeTime) => act({ lifeTime })],
    [name, /eager/, [null, 1, 'yes'], (eager) => act({ lifetime: 'singleton', eager })],
    [name, /init/, [...given, 'open'], (init) => act({ init })],
    [name, /dispose/, [...given, 'close'], (dispose) => act({ dispose })],
  ]),
  ['toSelf', /deps/, notDeps, (deps) => bind(Service).toSelf({ deps })],
  ['toClass', /deps/, notDeps, (deps) => bind(Key).toClass(Service, { deps })],

  ['wrap', /key/, notKey, (key) => di.wrap(key, [], make)],
  ['wrap', /deps/, [undefined, ...notDeps], (deps) => di.wrap(Key, deps, make)],
  ['wrap', /function/, notFunction, (outer) => di.wrap(Key, [], outer)],
  ['defineModule', /name/, notName, (name) => di.defineModule(name, [])],
  ['defineModule', /parts/, notList, (parts) => di.defineModule('M', parts)],
  ['defineModule', /part/, notPart, (part) => di.defineModule('M', [Service, part])],
  ['defineModule', /options/, notOptions, (options) => di.defineModule('M', [], options)],
  ['defineModule', /export/, notDeps, (exports) => di.defineModule('M', [], { exports })],
  ['defineModule', /imports/, [[]], (imports) => di.defineModule('M', [], { imports })],

  ['defineAspect', /name/, notName, (name) => di.defineAspect(name)],
  ['Timed', /method|class/, junk, (target) => Timed()(target)],
  ['intercept', /aspect|\bof\b/, [...junk, 'Timed', Service, make, Timed()], (where) => di.intercept(where, [], make)],
  ['intercept', /\bof\b/, notClass, (of) => di.intercept({ of, methods: ['run'] }, [], make)],
  [
    'intercept',
    /method/,
    [...notList, [42], [undefined], ['absent']],
    (methods) => di.intercept({ of: Service, methods }, [], make),
  ],
  ['intercept', /deps/, [undefined, ...notDeps], (deps) => di.intercept(Timed, deps, make)],
  ['intercept', /function/, notFunction, (around) => di.intercept(Timed, [], around)],

  ['Container', /parts/, notList.slice(1), (parts) => new Container(parts)],
  ['Container', /part/, [...notPart, app()], (part) => new Container([Service, part])],
  ['Container', /options/, notOptions, (options) => new Container([], options)],
  ['Container', /codegen/, [null, 0, 'false'], (codegen) => new Container([], { codegen })],
  ['Container', /jit/, [true], (jit) => new Container([], { jit })],
  ['createChild', /parts/, notList, (parts) => app().createChild(parts)],
  ['createChild', /part/, notPart, (part) => app().createChild([part])],
  ['fork', /parts|replacements/, notList.slice(1), (parts) => app().fork(parts)],
  ['fork', /part|replacement/, notPart, (part) => app().fork([part])],
  ...['get', 'verify', 'graph'].map((name): Case => [name, /key|dependency|root/, notKey, (dep) => app()[name](dep)]),
  ['has', /key/, [...notKey, di.lazy(Key)], (key) => app().has(key)],
  [
    'injectInto',
    /object|instance/,
    [undefined, null, 42, 'hunter2', Service],
    (instance) => app().injectInto(instance),
  ],
  ['createScope', /kind/, [...given, 'request', Key, Service], (kind) => app().createScope(kind)],
  ['createScope', /input/, [undefined, ...notOptions, {}], (inputs) => app().createScope(Kind, inputs)],
  ['createScope', /"user"/, ['hunter2'], (usr) => app().createScope(Kind, { usr })],
  ['createScope', /kind/, [{ user: 1 }], (inputs) => app().createScope(undefined, inputs)],
];

/** What is amiss with the answer to a wrong call, if anything. */
function complaint([call, says, , act]: Case, wrong: unknown): string | undefined {
  try {
    act(wrong);
    return 'accepted';
  } catch (error: any) {
    const clear = error.message.includes(call) && says.test(error.message) && !error.message.includes('hunter2');
    return error instanceof di.ContainerError && error.code === 'INVALID_ARGUMENT' && clear
      ? undefined
      : `${error.code ?? error.name}: ${error.message}`;
  }
}

describe('a wrong argument is INVALID_ARGUMENT at that call', () => {
  test.each(cases.map((each) => [each[0], each[1].source, each] as const))(
    '%s says so, and mentions %s',
    (_call, _says, each) => {
      expect(
        each[2].flatMap((wrong, at) => (complaint(each, wrong) ? [`value ${at}: ${complaint(each, wrong)}`] : [])),
      ).toEqual([]);
    },
  );

  test('getAsync rejects, and does not throw', async () => {
    for (const dep of notKey) {
      expect(await rejection(app().getAsync(dep))).toMatchObject({
        code: 'INVALID_ARGUMENT',
        message: expect.stringContaining('getAsync'),
      });
    }
  });

  test('run and stop reject', async () => {
    const calls = [
      ...notFunction.map((work) => app().createScope().run(work)),
      ...notOptions.map((options) => app().createScope().run(make, options)),
      ...given.map((onError) => app().createScope().run(make, { onError })),
      ...notOptions.map((options) => app().stop(options)),
      ...[null, -1, NaN, '10'].map((timeoutMs) => app().stop({ timeoutMs })),
    ];
    for (const error of await Promise.all(calls.map(rejection))) expect(error.code).toBe('INVALID_ARGUMENT');
  });

  test('a wrong entry of a list is named by its position', () => {
    expect(failure(() => bind(Key).toFactory([Key, Key, Key, Key, undefined], make)).message).toMatch(
      /deps\[4\]|\b5\b/,
    );
    expect(failure(() => new Container([Kind, Kind, Kind, Kind, undefined])).message).toMatch(/parts\[4\]|\b5\b/);
  });

  test('the cases cover every exported function and every method of the container that takes an argument', () => {
    const methods = Object.getOwnPropertyNames(Container.prototype);
    const exempt = [
      'value',
      'assisted',
      'ContainerError',
      'getAsync',
      'run',
      'stop',
      'constructor',
      'start',
      'dispose',
      'disposed',
    ];
    const functions = Object.keys(di).filter((name) => typeof di[name] === 'function');
    const covered = new Set([...cases.map(([call]) => call), ...exempt]);
    expect([...functions, ...methods].filter((name) => !covered.has(name))).toEqual([]);
  });
});
