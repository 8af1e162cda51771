import { describe, expect, it } from 'vitest';
import { bind, Container, defineAspect, Inject, Injectable, intercept, PostConstruct, PreDestroy } from 'tenon-di';
import { wrappers } from './class-wrappers.js';

@Injectable({ lifetime: 'singleton' })
class Db {
  name = 'primary';
}
const Requires = defineAspect<string>('Requires');
const guard = intercept(Requires, [], (call) => `needs ${call.options}`);
const nothing = (): any => {};

function declare(Above: any, Below: any) {
  @Above
  @Injectable({ lifetime: 'singleton', deps: [Db] })
  @Below
  class Accounts {
    @Inject(Db) field!: Db;
    log: string[] = [];
    constructor(readonly db: Db) {}
    @PostConstruct() open() {
      this.log.push('open');
    }
    @PreDestroy() shut() {
      this.log.push('shut');
    }
    @Requires('admin') close() {}
  }
  return Accounts;
}

describe.each(Object.entries(wrappers))('a standard class decorator that returns %s', (_, Wrapped) => {
  it('keeps everything, above or below @Injectable and beside any other', async () => {
    for (const Other of [nothing, ...Object.values(wrappers)]) {
      for (const Accounts of [declare(Wrapped, Other), declare(Other, Wrapped)]) {
        const app = new Container([guard]);
        const it = app.get(Accounts);
        const seen = [it.db.name, it.field.name, it.close(), it === app.get(Accounts), it.log];
        await app.dispose();
        expect(seen).toEqual(['primary', 'primary', 'needs admin', true, ['open', 'shut']]);
      }
    }
  });

  it('passes all but its lifetime and binding on to a subclass', () => {
    class Savings extends declare(Wrapped, nothing) {}
    const app = new Container([guard, Savings]);
    const it = app.get(Savings);
    expect([it.db.name, it.field.name, it.close(), it.log]).toEqual(['primary', 'primary', 'needs admin', ['open']]);
    expect([it === app.get(Savings), new Container().has(Savings)]).toEqual([false, false]);
  });

  it('keeps the members of a class that is only listed', () => {
    @Wrapped
    class Page {
      @Inject(Db) db!: Db;
    }
    expect(new Container([Page]).get(Page).db.name).toBe('primary');
  });

  it('keeps the marks of a class that only a factory builds', () => {
    @Wrapped
    class ByMethod {
      @Requires('admin') close() {}
    }
    @Requires('user')
    @Wrapped
    class ByClass {
      close() {}
    }
    const closed = (Made: any) =>
      new Container([guard, bind('it').toFactory([], () => new Made())]).get<any>('it').close();
    expect([closed(ByMethod), closed(ByClass)]).toEqual(['needs admin', 'needs user']);
  });
});
