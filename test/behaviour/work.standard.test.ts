/* eslint-disable no-unused-private-class-members -- the container calls them */
import { expect, it } from 'vitest';
import { Commit, Container, defineScope, Injectable, OnStart, OnStop, Rollback, runner, type Runner } from 'tenon-di';

it('calls all four hooks, private ones too, with standard decorators', async () => {
  const log: string[] = [];
  const Job = defineScope('job');

  class Base {
    @Commit() async #commit() {
      log.push('commit');
    }
  }
  @Injectable({ lifetime: 'scoped' })
  class Tx extends Base {
    @Commit() flush() {
      log.push('flush');
    }
    @Rollback() async #rollBack() {
      log.push('rollback');
    }
  }
  @Injectable({ lifetime: 'singleton', deps: [runner(Job, Tx)] })
  class Worker {
    constructor(readonly run: Runner<typeof Job, Tx>) {}
    @OnStart() async #listen() {
      await this.run({}, () => log.push('first job'));
    }
    @OnStop() async unlisten() {
      await this.run({}, () => Promise.reject('last job')).catch((reason) => log.push(reason));
    }
  }

  const app = new Container([Job, Worker]);
  await app.start();
  await app.stop();
  expect(log).toEqual(['first job', 'flush', 'commit', 'rollback', 'last job']);
});
