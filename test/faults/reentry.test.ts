import { describe, expect, test } from 'vitest';
import { bind, Container, lazy, owned, provider, type Part } from 'tenon-di';
import { tuning } from '../../src/run/tuning.js';
import { failure, rejection } from '../support/failure.js';
import { forbidUnhandledRejections, settle } from './settle.js';

forbidUnhandledRejections();
tuning.hotAfter = 0;

const singleton = { lifetime: 'singleton' } as const;
const scoped = { lifetime: 'scoped' } as const;

/** How a promise stands once everything that can run has run: 'fulfilled', an error code, or 'pending'. */
const standing = (promise: Promise<unknown>) =>
  Promise.race([
    promise.then(
      () => 'fulfilled',
      (error) => error.code,
    ),
    settle().then(() => 'pending'),
  ]);

describe.each([false, true])('with codegen %s', (codegen) => {
  const build = (...parts: Part[]) => new Container(parts, { codegen });

  describe('a constructor that calls back into the container', () => {
    test('gets the same singleton as everyone else, which is built once and disposed after it', async () => {
      const log: string[] = [];
      const app = build(
        bind('db').toFactory([], () => (log.push('new db'), { dispose: () => log.push('close db') }), singleton),
        bind('repo').toFactory(
          [Container],
          (self) => ({ db: self.get('db'), dispose: () => log.push('close repo') }),
          singleton,
        ),
        bind('top').toFactory(['repo', 'db'], (repo: any, db) => repo.db === db),
      );
      expect(app.get('top')).toBe(true);
      await app.dispose();
      expect(log).toEqual(['new db', 'close repo', 'close db']);
    });

    test.each(['singleton', 'scoped', 'transient'] as const)(
      'and asks for its own %s service gets CYCLE',
      (lifetime) => {
        let recurse = true;
        const scope = build(
          bind('a').toFactory([Container], (self) => (recurse ? self.get('a') : 'made'), { lifetime }),
        ).createScope();
        expect(failure(() => scope.get('a')).code).toBe('CYCLE');
        recurse = false;
        expect(scope.get('a')).toBe('made');
      },
    );

    test.each<[string, (self: Container) => Container]>([
      ['scope', (self) => self.createScope()],
      ['child', (self) => self.createChild([bind('fresh').toValue(1)])],
      ['fork', (self) => self.fork()],
    ])('and asks a new %s for itself without end gets CYCLE, not a stack overflow', (_name, open) => {
      const app = build(bind('a').toFactory([Container], (self) => open(self).get('a')));
      expect(['CYCLE', 'TOO_DEEP']).toContain(failure(() => app.get('a')).code);
    });

    test('may recurse as a transient, so long as it stops', () => {
      let left = 100;
      const app = build(bind('a').toFactory([provider('a')], (next) => (left-- ? (next.get() as number) + 1 : 0)));
      expect(app.get('a')).toBe(100);
    });

    test('and catches the failure of what it asked for carries on', () => {
      const app = build(
        bind('broken').toFactory([], () => JSON.parse('{'), singleton),
        bind('a').toFactory(
          [Container],
          (self) => [failure(() => self.get('broken')).code, failure(() => self.get('a')).code],
          singleton,
        ),
      );
      expect(app.get('a')).toEqual(['CREATION_FAILED', 'CYCLE']);
      expect(failure(() => app.get('broken')).path).toEqual(['broken']);
    });

    test('and lets a ContainerError through leaves its code alone', () => {
      const app = build(bind('a').toFactory([Container], (self) => self.get('absent')));
      const error = failure(() => app.get('a'));
      expect([error.code, error.path.at(-1)]).toEqual(['MISSING_BINDING', 'absent']);
    });

    test('and disposes it is itself disposed, and its caller gets DISPOSED', async () => {
      let closed = 0;
      let disposal!: Promise<void>;
      const make = (self: Container) => ((disposal = self.dispose()), { dispose: () => closed++ });
      const scope = build(bind('a').toFactory([Container], make, scoped)).createScope();
      const error = failure(() => scope.get('a'));
      await disposal;
      expect([error.code, closed]).toEqual(['DISPOSED', 1]);
    });
  });

  describe('an async factory', () => {
    test('that asks the container for itself before its first await gets CYCLE', async () => {
      const app = build(bind('a').toAsyncFactory([Container], (self) => self.getAsync('a'), singleton));
      expect(await standing(app.getAsync('a'))).toBe('CYCLE');
    });

    test.each([lazy, provider])(
      'that waits for itself through its own handle gets CYCLE, even after an await',
      async (handle) => {
        const app = build(
          bind('a').toAsyncFactory([handle('a')], async (self) => (await null, self.getAsync()), singleton),
        );
        expect(await standing(app.getAsync('a'))).toBe('CYCLE');
      },
    );

    test('that recurses without end as a transient gets CYCLE', async () => {
      let calls = 0;
      const again = async (next: { getAsync(): Promise<unknown> }) => (
        await null,
        calls++ < 100_000 ? next.getAsync() : 'never stopped'
      );
      for (const handle of [provider('a'), provider(owned('a'))]) {
        expect(await standing(build(bind('a').toAsyncFactory([handle], again)).getAsync('a'))).toBe('CYCLE');
      }
    });

    test('in a loop that is entered from both ends at once fails at both', async () => {
      const waitsFor = (name: string, other: string) =>
        bind(name).toAsyncFactory([lazy(other)], async (handle) => (await null, handle.getAsync()), singleton);
      const app = build(waitsFor('a', 'b'), waitsFor('b', 'c'), waitsFor('c', 'a'));
      expect(await Promise.all(['a', 'b', 'c'].map((key) => standing(app.getAsync(key))))).toEqual([
        'CYCLE',
        'CYCLE',
        'CYCLE',
      ]);
      expect(await standing(app.dispose())).toBe('fulfilled');
    });

    test('that asks the container for itself after an await is a wait that cannot be seen', async () => {
      const app = build(
        bind('a').toAsyncFactory([Container], async (self) => (await null, self.getAsync('a')), singleton),
      );
      expect(await standing(app.getAsync('a'))).toBe('pending');
    });

    test('that is under way at disposal has its result disposed before what it depends on', async () => {
      const log: string[] = [];
      let finish!: () => void;
      const opened = new Promise<void>((resolve) => (finish = resolve));
      const app = build(
        bind('db').toFactory([], () => ({ dispose: () => log.push('db') }), singleton),
        bind('tx').toAsyncFactory(['db'], () => opened.then(() => ({ dispose: () => log.push('tx') })), scoped),
      );
      const caller = rejection(app.createScope().createScope().getAsync('tx'));
      await settle();
      const disposal = app.dispose();
      expect([await standing(disposal), log]).toEqual(['pending', []]);
      finish();
      await disposal;
      expect([(await caller).code, log]).toEqual(['DISPOSED', ['tx', 'db']]);
    });
  });

  describe('a disposer', () => {
    test('that resolves gets DISPOSED, by every route, and builds nothing', async () => {
      let built = 0;
      const codes: string[] = [];
      const app = build(
        bind('late').toFactory([], () => built++, scoped),
        bind('a').toFactory(
          [Container, lazy('late'), provider('late')],
          (self, once, each) => ({
            async dispose() {
              const routes = [
                () => self.get('late'),
                () => once.get(),
                () => each.get(),
                () => self.createScope(),
                () => self.createChild([]),
              ];
              codes.push(...routes.map((route) => failure(route).code), (await rejection(self.getAsync('late'))).code);
            },
          }),
          scoped,
        ),
      );
      const scope = app.createScope();
      scope.get('a');
      await scope.dispose();
      expect([codes, built]).toEqual([Array(6).fill('DISPOSED'), 0]);
    });

    test('may use the parent of the scope that is closing, which then owns what it built', async () => {
      const log: string[] = [];
      const app: Container = build(
        bind('audit').toFactory([], () => ({ dispose: () => log.push('audit') }), singleton),
        bind('a').toFactory([], () => ({ dispose: () => (app.get('audit'), log.push('a')) }), scoped),
      );
      const scope = app.createScope();
      scope.get('a');
      await scope.dispose();
      await app.dispose();
      expect(log).toEqual(['a', 'audit']);
    });

    test.each([
      ['its own scope', 'scope', 'scope'],
      ['its own scope, which the root is closing', 'scope', 'app'],
      ['the root, which is closing its scope', 'app', 'app'],
      ['the root, while only its scope is closing', 'app', 'scope'],
    ] as const)(
      'that awaits the disposal of %s does not hang, and all is disposed once, in order',
      async (_name, awaited, first) => {
        const log: string[] = [];
        const app = build(
          bind('db').toFactory([], () => ({ dispose: () => log.push('db') }), singleton),
          bind('tx').toFactory(['db'], () => ({ dispose: () => log.push('tx') }), scoped),
          bind('a').toFactory(
            ['tx'],
            () => ({ dispose: async () => (await containers[awaited].dispose(), log.push('a')) }),
            scoped,
          ),
        );
        const containers: Record<string, Container> = { app, scope: app.createScope() };
        containers['scope']!.get('a');
        expect(await standing(containers[first]!.dispose())).toBe('fulfilled');
        await app.dispose();
        expect(log).toEqual(['a', 'tx', 'db']);
      },
    );

    test("that awaits its own container's disposal after an await is a wait that cannot be seen", async () => {
      const closesItself = (self: Container) => ({ dispose: async () => (await null, self.dispose()) });
      const scope = build(bind('a').toFactory([Container], closesItself, scoped)).createScope();
      scope.get('a');
      expect(await standing(scope.dispose())).toBe('pending');
    });

    test('that disposes the owned scope it holds, after an await, does so once', async () => {
      const log: string[] = [];
      const app = build(
        bind('job').toFactory([], () => ({ dispose: () => log.push('job') }), scoped),
        bind('a').toFactory(
          [owned('job')],
          (job) => ({ dispose: async () => (await null, log.push('a'), await job.dispose(), log.push('a done')) }),
          singleton,
        ),
      );
      app.get('a');
      expect(await standing(app.dispose())).toBe('fulfilled');
      expect(log).toEqual(['a', 'job', 'a done']);
    });

    test('that disposes a sibling scope, while the root is closing both, does not hang', async () => {
      let closed = 0;
      const closesOther = (self: Container) => ({
        dispose: async () => (await scopes.find((scope) => scope !== self)!.dispose(), closed++),
      });
      const app = build(bind('a').toFactory([Container], closesOther, scoped));
      const scopes: Container[] = [app.createScope(), app.createScope()];
      for (const scope of scopes) scope.get('a');
      expect([await standing(app.dispose()), closed]).toEqual(['fulfilled', 2]);
    });
  });
});
