import { describe, expect, it } from 'vitest';
import { bind, Container, Inject, Injectable, optional, PostConstruct, token } from 'tenon-di';

@Injectable({ lifetime: 'singleton' })
class Db {}
const Name = token<string>('Name');
const name = bind(Name).toValue('shop');

describe('legacy decorators with useDefineForClassFields', () => {
  class Base {
    @Inject() db!: Db;
  }
  @Injectable()
  class Page extends Base {
    @Inject(optional(Name)) title?: string = 'initial';
    seen: unknown[] = [];
    @Inject() set(db: Db) {
      this.seen.push(db === this.db, this.title);
    }
    @PostConstruct() ready() {
      this.seen.push('ready');
    }
  }

  it('inject fields that the constructor has already defined as undefined', () => {
    expect(Object.getOwnPropertyDescriptor(new Page(), 'db')).toMatchObject({ value: undefined });
    const app = new Container([name]);
    expect(app.get(Page).db).toBe(app.get(Db));
    expect(app.get(Page).seen).toEqual([true, 'shop', 'ready']);
  });

  it("leave an optional field's initial value alone", () => {
    expect(new Container().get(Page).title).toBe('initial');
  });

  it('inject a field that a subclass defines again without a decorator', () => {
    @Injectable()
    class Special extends Base {
      override db: Db = 'placeholder';
    }
    expect(new Container().get(Special).db).toBeInstanceOf(Db);
  });

  it('serve injectInto', () => {
    expect(new Container([name]).injectInto(new Page()).seen).toEqual([true, 'shop']);
  });

  it('close a cycle through fields', () => {
    @Injectable({ lifetime: 'singleton' })
    class Left {
      @Inject(() => Right) right: any;
    }
    @Injectable({ lifetime: 'singleton' })
    class Right {
      @Inject() left!: Left;
    }
    const left = new Container().get(Left);
    expect(left.right.left).toBe(left);
  });
});
