// Applies each fix that a message about units of work, starting, stopping or a change advises.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { bind, Commit, Container, defineScope, fallback, Injectable, lazy, OnStart, OnStop, owned } from 'tenon-di';
import { PostConstruct, PreDestroy, provider, runner, type Dep, type Lifetime } from 'tenon-di';
import { advises, get } from './advice.js';
import { service } from './support.js';

const Job = defineScope('job', {});

function order(lifetime: Lifetime) {
  @Injectable({ lifetime })
  class Order {
    saved = false;
    @Commit() save() {
      this.saved = true;
    }
  }
  return Order;
}
const saved = async (work: Promise<any>) => expect((await work).saved).toBe(true);
const inRun = (dep: Dep) => new Container().createScope().run((scope) => scope.get(dep));
const inRunner = (dep: Dep) => {
  const [run] = get(service('Worker', 'singleton', [runner(Job, dep)]), Job).args;
  return run({}, (made: unknown) => made);
};

advises('a singleton that commits', () => inRun(order('singleton')), {
  "Make it 'scoped'": () => saved(inRun(order('scoped'))),
  'runner(kind, Order)': () => saved(inRunner(order('scoped'))),
});

const worker = (lifetime: Lifetime) => service('Worker', lifetime, [order('transient')]);
advises('a singleton that holds what commits', () => inRun(worker('singleton')), {
  'Ask a scope for it': () => saved(inRun(order('transient'))),
  "make its holder 'scoped'": () => saved(inRun(worker('scoped')).then(({ args }: any) => args[0])),
  'runner(kind, Order)': () => saved(inRunner(order('transient'))),
});
advises('owned() around what commits', () => inRun(owned(order('transient'))), {
  'runner(kind, Order)': () => saved(inRunner(order('transient'))),
});

async function serve(lifetime: Lifetime, Open: any, Close: any) {
  const log: string[] = [];
  @Injectable({ lifetime })
  class Server {
    @Open open() {
      log.push('open');
    }
    @Close close() {
      log.push('close');
    }
  }
  const app = new Container([Server]);
  await app.start();
  app.createScope().get(Server);
  await app.stop();
  expect(log).toEqual(['open', 'close']);
}
advises('a scoped service that starts', () => serve('scoped', OnStart(), OnStop()), {
  "lifetime: 'singleton'": () => serve('singleton', OnStart(), OnStop()),
  '@PostConstruct and @PreDestroy': () => serve('scoped', PostConstruct(), PreDestroy()),
});

/** Runs work in which `ask` is called by a commit hook, and so after the work has ended. */
async function askedWhileCommitting(ask: (scope: Container, Order: Dep) => unknown, isAskedBefore = false) {
  const Order = order('scoped');
  const scope = new Container().createScope();
  @Injectable({ lifetime: 'scoped' })
  class Outbox {
    @Commit() send() {
      return ask(scope, Order);
    }
  }
  await scope.run(() => [scope.get(Outbox), isAskedBefore && scope.get(Order)]);
}
advises('a service that comes too late to commit', () => askedWhileCommitting((scope, Order) => scope.get(Order)), {
  'Ask for it before the work ends': () => askedWhileCommitting((scope, Order) => scope.get(Order), true),
  'use a new scope': () => askedWhileCommitting((_, Order) => saved(inRun(Order))),
});

async function endedBy(end: (app: Container) => Promise<void>, workMs = 10) {
  const app = new Container();
  const work = app.createScope().run(async (scope) => [scope.get(order('scoped')), await sleep(workMs)][0]);
  const [ending, working] = await Promise.allSettled([end(app), saved(work)]);
  for (const outcome of [ending, working]) if (outcome.status === 'rejected') throw outcome.reason;
}
advises('work that disposal cuts off', () => endedBy((app) => app.dispose()), {
  'stop() waits for it': () => endedBy((app) => app.stop()),
});
advises('work that outlasts stop()', () => endedBy((app) => app.stop({ timeoutMs: 1 }), 30), {
  'Raise timeoutMs': () => endedBy((app) => app.stop({ timeoutMs: 60_000 }), 30),
});

advises('run() on the root', () => new Container().run(() => {}), {
  'createScope().run(work)': () => new Container().createScope().run(() => {}),
});
advises('run() within run()', () => new Container().createScope().run((scope) => scope.run(() => {})), {
  'createScope().run(work)': () => new Container().createScope().run((scope) => scope.createScope().run(() => {})),
});

const port = (number: number) => [bind('port').toValue(number)];
advises('add() on a scope', () => new Container().createScope().add(port(80)), {
  'on the root': () => new Container().add(port(80)),
  'createChild()': () => expect(new Container().createScope().createChild(port(80)).get('port')).toBe(80),
});

function withServer(dep: Dep, isBuilt = true) {
  const app = new Container([
    ...port(80),
    bind('server').toFactory([dep], (given) => given, { lifetime: 'singleton' }),
  ]);
  if (isBuilt) app.get('server');
  return app;
}
const moved = (app: Container) => (app.replace(port(443)), app.get<any>('server'));
advises('a change under a built singleton', () => moved(withServer('port')), {
  'before it is built': () => expect(moved(withServer('port', false))).toBe(443),
  'provider()': () => expect(moved(withServer(provider('port'))).get()).toBe(443),
  'fork()': () => expect(withServer('port').fork(port(443)).get('server')).toBe(443),
});

/** Our 'hen' needs the other container's 'egg', which is made by `lay`. */
function acrossFallback(egg: Dep, lay: (app: Container) => unknown) {
  const app: Container = new Container([
    bind('hen').toFactory([egg], (given) => [given]),
    fallback({ has: (key) => key === 'egg', get: () => lay(app) }),
  ]);
  return app.get('egg');
}
advises('a loop through a fallback', () => acrossFallback('egg', (app) => app.get('hen')), {
  'lazy()': () => acrossFallback(lazy('egg'), (app) => app.get('hen')),
  'provider()': () => acrossFallback(provider('egg'), (app) => app.get('hen')),
});
advises('two containers that pass a key to each other', () => acrossFallback('egg', (app) => app.get('egg')), {
  'list it in this one': () => acrossFallback('egg', () => 'laid'),
});
