// The recipes of docs/fallback.md, each put through the same uses.
import { asFunction, createContainer } from 'awilix';
import {
  Container as Inversify,
  decorate,
  inject as inversifyInject,
  injectable as inversifyInjectable,
} from 'inversify';
import { bind, Container, fallback, named, optional, provider, token, type Binding } from 'tenon-di';
import { container as tsyringe, inject, injectable, Lifecycle } from 'tsyringe';
import { describe, expect, test } from 'vitest';
import { failure, fault, problems, service } from '../behaviour/support.js';

type Class = new (dependency?: any) => object;

interface Old {
  bridge: Binding;
  /** Registers a singleton whose constructor takes the service of `needs`, if that is given. */
  register(key: string, type: Class, needs?: string): void;
  forward(key: string, app: Container): void;
  get(key: string): any;
}

const libraries: Record<string, () => Old> = {
  tsyringe() {
    const old = tsyringe.createChildContainer();
    return {
      bridge: fallback({ has: (key) => old.isRegistered(key, true), get: (key) => old.resolve(key) }),
      register(key, type, needs) {
        if (needs) inject(needs)(type, undefined, 0);
        injectable()(type);
        old.register(key, type, { lifecycle: Lifecycle.Singleton });
      },
      forward: (key, app) => void old.register(key, { useFactory: () => app.get(key) }),
      get: (key) => old.resolve(key),
    };
  },
  Inversify() {
    const old = new Inversify();
    return {
      bridge: fallback({ has: (key) => old.isBound(key), get: (key) => old.get(key) }),
      register(key, type, needs) {
        if (needs) decorate(inversifyInject(needs), type, 0);
        decorate(inversifyInjectable(), type);
        old.bind(key).to(type).inSingletonScope();
      },
      forward: (key, app) =>
        void old
          .bind(key)
          .toDynamicValue(() => app.get(key))
          .inTransientScope(),
      get: (key) => old.get(key),
    };
  },
  Awilix() {
    const old = createContainer({ strict: true });
    return {
      bridge: fallback({
        has: (key) => (typeof key === 'string' || typeof key === 'symbol') && old.hasRegistration(key),
        get: (key) => old.resolve(key),
      }),
      register: (key, type, needs) =>
        void old.register(key, asFunction((cradle) => new type(needs && cradle[needs])).singleton()),
      forward: (key, app) =>
        void old.register(
          key,
          asFunction(() => app.get(key), { isLeakSafe: true }),
        ),
      get: (key) => old.resolve(key),
    };
  },
};

const holder = (): Class =>
  class {
    constructor(readonly held: unknown) {}
  };

describe.each(Object.entries(libraries))('a bridge to %s', (_name, open) => {
  test('carries services both ways, each built once and disposed only by its own container', async () => {
    const closed: string[] = [];
    const old = open();
    class Mailer {
      constructor(readonly clock: unknown) {}
      dispose = () => closed.push('mailer');
    }
    old.register('mailer', Mailer, 'clock');
    const Signup = service('Signup', 'singleton', ['mailer']);
    const app = new Container([
      old.bridge,
      Signup,
      bind('clock').toFactory([], () => ({}), { lifetime: 'singleton', dispose: () => closed.push('clock') }),
    ]);
    old.forward('clock', app);
    old.forward('signup', app);
    app.add([bind('signup').toAlias(Signup)]);
    expect(old.get('signup').args[0]).toBe(old.get('mailer'));
    expect(app.get<Mailer>('mailer').clock).toBe(app.get('clock'));
    await app.dispose();
    expect(closed).toEqual(['clock']);
  });

  test('lets verify() find what neither has, for every kind of key, and builds nothing', () => {
    const old = open();
    old.register(
      'broken',
      class {
        constructor() {
          throw new Error('built');
        }
      },
    );
    const keys = ['text', Symbol('symbol'), token('Token'), named('broken', 'x'), class Unlisted {}];
    const app = new Container([old.bridge, service('Host', 'transient', ['broken', ...keys])]);
    expect(problems(app)).toEqual(
      ['text', 'Symbol(symbol)', 'Token', 'broken[x]', 'Unlisted'].map((name) => `MISSING_BINDING Host > ${name}`),
    );
    expect(failure(() => app.get('broken'))).toMatchObject({ code: 'CREATION_FAILED', cause: { message: 'built' } });
  });

  test('serves what the old container registers later', () => {
    const old = open();
    const app = new Container([old.bridge]);
    const Host = service('Host', 'transient', ['late']);
    expect([fault(() => app.get(Host)), app.get(optional('late'))]).toEqual(['MISSING_BINDING Host > late', undefined]);
    old.register('late', class {});
    expect(app.get(Host).args[0]).toBe(old.get('late'));
  });

  test.each(['singleton', 'transient'] as const)(
    'ends a loop through a %s in CYCLE, which a provider mends',
    (lifetime) => {
      const old = open();
      old.register('theirs', holder(), 'ours');
      const app = new Container([
        old.bridge,
        bind('ours').toFactory(['theirs'], (theirs) => ({ theirs }), { lifetime }),
      ]);
      old.forward('ours', app);
      for (const key of ['ours', 'theirs']) {
        const { code, message } = failure(() => app.get(key));
        expect([code, message]).toEqual(['CYCLE', expect.stringContaining('theirs')]);
      }
      app.replace([bind('ours').toFactory([provider('theirs')], (theirs) => ({ theirs }), { lifetime })]);
      expect(app.get<any>('ours').theirs.get()).toBe(old.get('theirs'));
    },
  );

  test('ends in CYCLE if each passes a key to the other, which listing it mends', () => {
    const old = open();
    const app = new Container([old.bridge]);
    old.forward('clock', app);
    expect(fault(() => app.get('clock'))).toBe('CYCLE clock > clock');
    app.add([bind('clock').toValue(1)]);
    expect(old.get('clock')).toBe(1);
  });
});
