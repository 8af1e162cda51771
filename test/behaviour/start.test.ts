import { describe, expect, it, vi } from 'vitest';
import { bind, bindEach, Container, contribute, defineModule, defineScope, lazy, named, wrap } from 'tenon-di';
import { forbidUnhandledRejections } from '../faults/settle.js';
import { hooked, isPending, noted } from './hooked.js';
import { asyncFault, fault, gate, problems, raise, rejection, service, settle } from './support.js';

forbidUnhandledRejections();

const eager = { lifetime: 'singleton', eager: true } as const;
const boom = new Error('boom');
const fail = () => raise(boom);

describe('start hooks', () => {
  it('run once every eager singleton is ready, one at a time and dependencies first', async () => {
    const { log, daemon } = hooked();
    const [migrating, warming] = [gate(), gate()];
    const Cache = daemon('Cache', [], { start: () => warming.promise });
    const migrations = bind('migrations').toAsyncFactory([], () => migrating.promise, eager);
    const app = new Container([daemon('Server', [lazy(Cache)]), Cache, migrations]);
    const starting = Promise.all([app.start(), app.start()]);
    await settle();
    expect(log).toEqual([]);
    migrating.open();
    await settle();
    expect(log).toEqual(['start Cache']);
    warming.open();
    await starting;
    await app.start();
    expect(log).toEqual(['start Cache', 'start Server']);
  });

  it('make a singleton eager however it is listed', async () => {
    const { log, daemon } = hooked();
    const [Made, Wrapped] = [daemon('Made'), daemon('Wrapped')];
    await new Container([
      bind('port').toClass(daemon('Aliased')),
      contribute('plugins').toClass(daemon('Contributed')),
      defineModule('private', [daemon('Private')], { exports: [] }),
      bind(Made).toFactory([], () => new Made(), { lifetime: 'singleton' }),
      Wrapped,
      wrap(Wrapped, [], (inner) => new Proxy(inner, {})),
      bind('option').toFactory([], () => 'Option', { lifetime: 'singleton', onStart: (it) => log.push(`start ${it}`) }),
    ]).start();
    const names = ['Aliased', 'Contributed', 'Made', 'Option', 'Private', 'Wrapped'];
    expect(log.sort()).toEqual(names.map((name) => `start ${name}`));
  });

  it('run for an unlisted singleton or a name of a family, if a listed service leads to it', async () => {
    const { log, daemon } = hooked();
    daemon('Stranger');
    await new Container([
      service('Handler', 'scoped', [daemon('Cache'), named('client', 'eu')]),
      bindEach('client').toClass(daemon('Client')),
    ]).start();
    expect(log).toEqual(['start Cache', 'start Client']);
  });

  it('run for a singleton that an earlier hook builds, and for none that a fork replaces', async () => {
    const { log, daemon } = hooked();
    const [Late, Real] = [daemon('Late'), daemon('Real')];
    const First = daemon('First', [Container], { start: (first) => first.args[0].get(Late) });
    await new Container([First, Real]).fork([bind(Real).toValue(new Real())]).start();
    expect(log).toEqual(['start First', 'start Late']);
  });

  it("of a child are the child's to run, and its parent stops them first", async () => {
    const { log, daemon } = hooked();
    const Pool = daemon('Pool');
    const app = new Container([Pool]);
    const child = app.createChild([daemon('Tenant', [Pool], { dispose: noted })]);
    await app.start();
    expect(log).toEqual(['start Pool']);
    await child.start();
    await app.stop();
    expect(log).toEqual(['start Pool', 'start Tenant', 'stop Tenant', 'stop Pool', 'dispose Tenant']);
  });

  it('are an error on any other lifetime, as stop hooks are', () => {
    const { daemon } = hooked();
    const Job = defineScope('job');
    for (const lifetime of ['transient', 'scoped', Job] as const) {
      const parts = [Job, daemon('A', [], { lifetime, stop: false }), daemon('B', [], { lifetime, start: false })];
      expect(problems(new Container(parts))).toEqual(['MISPLACED_HOOK A', 'MISPLACED_HOOK B']);
    }
    const hidden = bind('made').toFactory([], () => new (daemon('Hidden'))());
    expect(fault(() => new Container([hidden]).get('made'))).toBe('MISPLACED_HOOK made');
  });

  it.each(['start', 'stop', 'dispose'] as const)('may await %s() of their container', async (call) => {
    const { log, daemon } = hooked();
    const app: Container = new Container([daemon('A', [], { start: () => app[call]() }), daemon('B')]);
    expect(await isPending(app.start())).toBe(false);
    await settle();
    expect(log).toEqual(['start A', call === 'start' ? 'start B' : 'stop A']);
    expect(app.disposed).toBe(call !== 'start');
  });
});

describe('when the first start() fails', () => {
  it('in an eager singleton, nothing starts', async () => {
    const { log, daemon } = hooked();
    const app = new Container([daemon('Server', [], { dispose: noted }), bind('db').toFactory([], fail, eager)]);
    expect(await asyncFault(app.start())).toBe('CREATION_FAILED db');
    expect(log).toEqual(['dispose Server']);
  });

  it('in a hook, what has started is stopped and the container is disposed', async () => {
    const { log, daemon } = hooked();
    const Pool = daemon('Pool', [], { stop: () => raise('stopping'), dispose: noted });
    const app = new Container([daemon('Top', [daemon('Server', [Pool], { start: fail })])]);
    const { code, path, cause, errors } = await rejection(app.start());
    expect([code, path, cause, errors]).toEqual(['START_FAILED', ['Server'], boom, ['stopping']]);
    expect(log).toEqual(['start Pool', 'start Server', 'stop Pool', 'dispose Pool']);
    expect(app.disposed).toBe(true);
    await app.stop();
  });
});

describe('a later start()', () => {
  it('that fails stops only what it started, and the next tries again', async () => {
    const { log, daemon } = hooked();
    const app = new Container([daemon('Old')]);
    await app.start();
    app.add([daemon('Good'), daemon('Flaky', [], { start: vi.fn().mockImplementationOnce(fail) })]);
    expect(await asyncFault(app.start())).toBe('START_FAILED Flaky');
    expect(log.splice(0)).toEqual(['start Old', 'start Good', 'start Flaky', 'stop Good']);
    await app.start();
    await app.stop();
    expect(log).toEqual(['start Good', 'start Flaky', 'stop Flaky', 'stop Good', 'stop Old']);
  });

  it('leaves out a singleton that was replaced before it could start', async () => {
    const { log, daemon } = hooked();
    const Bad = daemon('Bad', [], { start: fail });
    const app = new Container();
    await app.start();
    app.add([Bad]);
    await rejection(app.start());
    app.replace([bind(Bad).toClass(daemon('Good'))]);
    await app.start();
    expect(log).toEqual(['start Bad', 'start Good']);
  });

  it('does not overtake a hook that is still running', async () => {
    const { log, daemon } = hooked();
    const migrating = gate();
    const Db = daemon('Db', [], { start: () => migrating.promise });
    const app = new Container([Db]);
    const first = app.start();
    await settle();
    app.add([daemon('Plugin', [Db])]);
    const second = app.start();
    expect([await isPending(second), log]).toEqual([true, ['start Db']]);
    migrating.open();
    await second;
    expect(log).toEqual(['start Db', 'start Plugin']);
    await first;
  });

  it('is not needed for what a hook adds, which is verified too', async () => {
    const { log, daemon } = hooked();
    const loading = (part) =>
      new Container([daemon('Host', [Container], { start: ({ args }) => args[0].add([part]) })]);
    await loading(daemon('Plugin')).start();
    expect(log).toEqual(['start Host', 'start Plugin']);
    expect(await asyncFault(loading(service('Broken', 'scoped', ['missing'])).start())).toBe('INVALID_GRAPH');
  });
});
