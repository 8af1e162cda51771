// Objects that come back to the container, or reach it by a side door, keep the right interceptors and the right owner.
import { describe, expect, it } from 'vitest';
import {
  all,
  bind,
  Container,
  defineAspect,
  defineScope,
  Injectable,
  intercept,
  lazy,
  lazyProxy,
  token,
  value,
  wrap,
  type Part,
} from 'tenon-di';
import { asyncFault, failure, journal, service } from './support.js';

const Request = defineScope('request', { role: 'role' });
const Admin = defineAspect('Admin');
const guard = intercept(Admin, ['role'], (call, role) => (role === 'admin' ? call.proceed() : 'refused'));

@Injectable()
class Db {
  where() {
    return this;
  }
  @Admin() drop() {
    return 'dropped';
  }
}

const guarded = (...parts: Part[]) => {
  const app = new Container([Request, guard, ...parts]);
  return (role: string) => app.createScope(Request, { role });
};

describe('interceptors', () => {
  it('apply to a new object of the same class that a wrap returns', () => {
    expect(
      guarded(wrap(Db, [], () => new Db()))('guest')
        .get(Db)
        .drop(),
    ).toBe('refused');
  });

  it.each([
    ['a class', Db],
    ['a value', bind(Db).toValue(new Db())],
  ])("run once under a wrap's proxy of %s", (_, part) => {
    let calls = 0;
    const counting = intercept(Admin, [], (call) => (calls++, call.proceed()));
    const app = new Container([part, counting, wrap(Db, [], (inner) => new Proxy(inner, {}))]);
    expect([app.get(Db).drop(), calls]).toEqual(['dropped', 1]);
  });

  it('are those of the new scope when user code hands an object back to its pool', async () => {
    const pool = [new Db()];
    let released = 0;
    const as = guarded(bind(Db).toFactory([], () => pool.pop()!, { lifetime: 'scoped', dispose: () => released++ }));
    const answers = [];
    for (const role of ['admin', 'guest', 'admin']) {
      await using scope = as(role);
      answers.push(scope.get(Db).drop());
      pool.push(scope.get(Db));
    }
    expect([answers, released]).toEqual([['dropped', 'refused', 'dropped'], 3]);
  });

  it("stay as they are when a factory passes along its own scope's proxy", () => {
    const made = bind(Db).toFactory([], () => new Db(), { lifetime: 'scoped' });
    const scope = guarded(
      made,
      bind('first').toFactory([all(Db)], ([first]) => first),
    )('guest');
    expect(scope.get('first')).toBe(scope.get(Db));
  });

  it('are those of the latest injectInto, which refuses an object that it cannot intercept', () => {
    const as = guarded();
    const db = as('admin').injectInto(new Db());
    expect(as('guest').injectInto(db).drop()).toBe('refused');
    expect(failure(() => as('guest').injectInto(Object.seal(new Db()))).code).toBe('CREATION_FAILED');
  });

  it('are not escaped through a method that returns this', () => {
    expect(
      guarded(bind(Db).toFactory([], () => new Db()))('guest')
        .get(Db)
        .where()
        .drop(),
    ).toBe('refused');
  });
});

describe('ownership', () => {
  it('of a primitive value stays with the original of a fork', async () => {
    const closed: unknown[] = [];
    const file = (key: string, fd: number) => bind(key).toValue(fd, { dispose: (each) => closed.push(each) });
    const app = new Container([file('log', 7)]);
    await app.fork([file('trace', 8)]).dispose();
    expect(closed).toEqual([8]);
    await app.dispose();
    expect(closed).toEqual([8, 7]);
  });

  it("does not pass to a factory that returns another service's lazyProxy or constant", async () => {
    const { built, closed, resource, handle } = journal();
    const Holder = service('Holder', 'singleton', [
      lazyProxy(resource('Pool', 'singleton')),
      value(handle('constant')),
    ]);
    const app = new Container([0, 1].map((at) => bind(`arg${at}`).toFactory([Holder], ({ args }) => args[at])));
    const scope = app.createScope();
    scope.get('arg0');
    scope.get('arg1');
    await scope.dispose();
    expect([built, closed]).toEqual([[], []]);
  });
});

it('a lazy transient that waits for its own handle is a CYCLE, and does not hang', async () => {
  const Holder = token<any>('Holder');
  const app = new Container([
    bind('config').toAsyncFactory([], async () => 1),
    bind(Holder).toFactory([lazy('job')], (job) => ({ job }), { lifetime: 'singleton' }),
    bind('job').toAsyncFactory([Holder, 'config'], (holder) => holder.job.getAsync()),
  ]);
  expect(await asyncFault(app.get(Holder).job.getAsync())).toBe('CYCLE job > job');
  await app.dispose();
});
