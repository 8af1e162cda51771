// A parent finds all that is left to dispose below it, whatever has been disposed there before.
import { describe, expect, it } from 'vitest';
import {
  bind,
  Container,
  defineScope,
  lazy,
  optional,
  owned,
  PreDestroy,
  provider,
  runner,
  token,
  value,
} from 'tenon-di';
import { hooked, isPending, noted } from './hooked.js';
import { asyncFault, failure, gate, journal, service } from './support.js';

describe('once its only inner scope is disposed, a child is still known to its parent', () => {
  async function afterInnerScope(prepare: (child: Container) => unknown, parts: Parameters<Container['add']>[0] = []) {
    const app = new Container();
    const child = app.createChild(parts);
    const inner = child.createScope();
    inner.get(journal().resource('File'));
    prepare(child);
    await inner.dispose();
    return app;
  }

  it('if it has something to roll back', async () => {
    const { log, unit } = hooked();
    await (await afterInnerScope((child) => child.get(unit('Tx')))).dispose();
    expect(log).toEqual(['rollback Tx']);
  });

  it('if it has an owned scope', async () => {
    const { closed, resource } = journal();
    await (await afterInnerScope((child) => child.get(owned(resource('Job'))))).dispose();
    expect(closed).toEqual(['Job']);
  });

  it('if it has something to stop', async () => {
    const { log, daemon } = hooked();
    const Poller = daemon('Poller', [], { start: false });
    await (await afterInnerScope((child) => child.get(Poller), [Poller])).dispose();
    expect(log).toEqual(['stop Poller']);
  });

  it('if it is creating something', async () => {
    const slow = gate();
    let creating!: Promise<string>;
    const app = await afterInnerScope(
      (child) => (creating = asyncFault(child.getAsync('slow'))),
      [bind('slow').toAsyncFactory([], () => slow.promise)],
    );
    const disposal = app.dispose();
    expect(await isPending(disposal)).toBe(true);
    slow.open();
    await disposal;
    expect(await creating).toBe('DISPOSED slow');
  });
});

it('disposes the scopes that remain, after those between them have gone', async () => {
  const { closed, resource } = journal();
  const app = new Container();
  const scopes = ['A', 'B', 'C', 'D'].map((name) => {
    const scope = app.createScope();
    scope.get(resource(name));
    return scope;
  });
  await scopes[2].dispose();
  await scopes[1].dispose();
  await app.dispose();
  expect(closed).toEqual(['C', 'B', 'D', 'A']);
});

it('stops the later of two children first', async () => {
  const { log, daemon } = hooked();
  const app = new Container();
  for (const name of ['First', 'Second']) await app.createChild([daemon(name)]).start();
  await app.stop();
  expect(log.slice(2)).toEqual(['stop Second', 'stop First']);
});

it('has run the synchronous disposers by the time that dispose() returns', () => {
  const { closed, resource } = journal();
  const scope = new Container().createScope();
  scope.get(resource('File'));
  void scope.dispose();
  expect(closed).toEqual(['File']);
});

it('lets a hook wait for the disposal of a container that does not wait for the hook', async () => {
  const { log, unit } = hooked();
  const app = new Container();
  const other = app.createScope();
  other.get(
    unit('Other', [], {
      commit: false,
      rollback: false,
      dispose: () => new Promise((done) => setImmediate(done)).then(() => log.push('closed')),
    }),
  );
  const Tx = unit('Tx', [], { commit: () => other.dispose().then(() => log.push('waited')) });
  await app.createScope().run((scope) => scope.get(Tx));
  expect(log).toEqual(['commit Tx', 'dispose Other', 'closed', 'waited']);
});

it('calls the dispose option of a class that has no disposer of its own', async () => {
  const closed: unknown[] = [];
  const Plain = service('Plain');
  const scope = new Container([bind(Plain).toSelf({ dispose: (plain) => closed.push(plain) })]).createScope();
  const plain = scope.get(Plain);
  await scope.dispose();
  expect(closed).toEqual([plain]);
});

it('passes over a Symbol.asyncDispose that is no function, and prefers one that is to dispose()', async () => {
  const closed: string[] = [];
  const scope = new Container([
    bind('odd').toFactory([], () => ({ [Symbol.asyncDispose]: true, dispose: () => closed.push('odd') })),
    bind('both').toFactory([], () => ({
      [Symbol.asyncDispose]: async () => closed.push('async'),
      dispose: () => closed.push('plain'),
    })),
  ]).createScope();
  scope.get('odd');
  scope.get('both');
  await scope.dispose();
  expect(closed).toEqual(['async', 'odd']);
});

it('gives a disposer the constants behind its handles', async () => {
  let seen: unknown[] = [];
  const dispose = (self: any) => (seen = self.args.map((handle: any) => handle.get()));
  const scope = new Container().createScope();
  scope.get(hooked().unit('Closer', [lazy(value('bye')), provider(optional('unbound'))], { dispose, rollback: noted }));
  await scope.dispose();
  expect(seen).toEqual(['bye', undefined]);
});

describe('the error of a disposed container', () => {
  async function disposed() {
    const app = new Container();
    const scope = app.createScope();
    await app.dispose();
    return scope;
  }

  it('names the key inside the handles that were asked for', async () => {
    const scope = await disposed();
    expect(failure(() => scope.get(provider(lazy(token('Mailer'))))).message).toContain('Mailer');
  });

  it('does not show a constant, which may be a secret', async () => {
    const scope = await disposed();
    expect(failure(() => scope.get(lazy(value('hunter2')))).message).not.toContain('hunter2');
  });

  it('names the root, if that is what was disposed', async () => {
    const scope = await disposed();
    expect(failure(() => scope.get('key')).message).toContain('root');
  });

  it("has a runner's job as its path", async () => {
    const Job = defineScope('job');
    const app = new Container([Job]);
    const run = app.get(runner(Job, service('Handler')));
    await app.dispose();
    expect(await asyncFault(run({}, noted))).toBe('DISPOSED Handler');
  });
});

it("runs a child's stop hooks before it rolls back", async () => {
  const { log, unit, daemon } = hooked();
  const Poller = daemon('Poller', [], { start: false });
  const child = new Container().createChild([Poller]);
  child.get(Poller);
  child.get(unit('Tx'));
  await child.dispose();
  expect(log).toEqual(['stop Poller', 'rollback Tx']);
});

describe('an object that a factory gives to one scope after another is disposed once', () => {
  async function useTwice(object: object, options = {}) {
    const app = new Container([bind('shared').toFactory([], () => object, options)]);
    for (const scope of [app.createScope(), app.createScope()]) {
      scope.get('shared');
      await scope.dispose();
    }
  }

  it('by its @PreDestroy method', async () => {
    class Client {
      closed = 0;
      @PreDestroy() close() {
        this.closed++;
      }
    }
    const client = new Client();
    await useTwice(client);
    expect(client.closed).toBe(1);
  });

  it('although each scope rolls it back', async () => {
    const log: string[] = [];
    await useTwice({ dispose: () => log.push('dispose') }, { rollback: () => log.push('rollback') });
    expect(log).toEqual(['rollback', 'dispose', 'rollback']);
  });
});
