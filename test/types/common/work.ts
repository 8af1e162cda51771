import { bind, Commit, Container, defineScope, Inject, OnStart, OnStop, Rollback, runner } from 'tenon-di';
import type { Runner } from 'tenon-di';
import { Db, Mailer, Port, typeOf, Url } from '../cast.js';

const app = new Container();
const Job = defineScope('job', { port: Port, url: Url });
const Tick = defineScope('tick');

typeOf(app.createScope().run((scope) => scope.get(Db))).is<Promise<Db>>();
typeOf(app.createScope().run(async () => 1)).is<Promise<number>>();

const run = app.get(runner(Job, Db));
typeOf(run).is<Runner<typeof Job, Db>>();
typeOf(run({ port: 1, url: '' }, async (db) => db)).is<Promise<Db>>();
void app.get(runner(Tick, () => Db))({}, (db) => db.query(), { onError() {} });

// @ts-expect-error `'url' is missing`
void run({ port: 1 }, () => {});
// @ts-expect-error `'string' is not assignable to type 'number'`
void run({ port: '1', url: '' }, () => {});
// @ts-expect-error `'user' does not exist`
void run({ port: 1, url: '', user: '' }, () => {});
// @ts-expect-error `'send' does not exist on type 'Db'`
void run({ port: 1, url: '' }, (db) => db.send());
// @ts-expect-error `ScopeKind`
runner(Db, Db);

export class Worker {
  @Inject(runner(Job, Db)) right!: Runner<typeof Job, Db>;
  // @ts-expect-error the job is another
  @Inject(runner(Job, Db)) otherJob!: Runner<typeof Job, Mailer>;
  // @ts-expect-error its callers would leave out the inputs
  @Inject(runner(Job, Db)) otherKind!: Runner<typeof Tick, Db>;

  @Commit() async commit(): Promise<void> {}
  @Rollback() rollBack(): void {}
  @OnStart() protected async listen(): Promise<void> {}
  @OnStop() unlisten(): void {}
}

bind(Db).toSelf({ commit: (db) => db.query(), rollback: async (db) => db.query() });
// @ts-expect-error `'send' does not exist on type 'Db'`
bind(Db).toFactory([], () => new Db(), { onStop: (db) => db.send() });
