import { describe, expect, it } from 'vitest';
import { assisted, bind, Container, factory, Injectable, lazy, token, type Assisted, type Lazy } from 'tenon-di';
import { fault } from './support.js';

const Url = token<string>('Url');
const url = bind(Url).toValue('db://');

@Injectable({ lifetime: 'singleton', deps: [Url] })
class Db {
  constructor(readonly url: string) {}
}

describe('standard decorators', () => {
  it('take dependencies and a lifetime from @Injectable', () => {
    @Injectable({ deps: [Db] })
    class Orders {
      constructor(readonly db: Db) {}
    }
    const app = new Container([url]);
    expect(app.get(Orders).db).toBe(app.get(Db));
    expect(app.get(Orders)).not.toBe(app.get(Orders));
    expect(app.get(Db).url).toBe('db://');
  });

  it('need no deps for a class that takes nothing', () => {
    @Injectable()
    class Clock {}
    expect(new Container().get(Clock)).toBeInstanceOf(Clock);
  });

  it('refuse a class with parameters and no deps, since no types are emitted', () => {
    @Injectable()
    class Orders {
      constructor(readonly db: Db) {}
    }
    expect(fault(() => new Container([url]).get(Orders))).toBe('MISSING_METADATA Orders');
  });

  it("inherit a base's deps but not its lifetime", () => {
    @Injectable()
    class Replica extends Db {}
    const app = new Container([url]);
    expect(app.get(Replica).url).toBe('db://');
    expect(app.get(Replica)).not.toBe(app.get(Replica));
  });

  it('inherit nothing after deps: []', () => {
    @Injectable({ deps: [] })
    class Memory extends Db {
      constructor() {
        super('memory://');
      }
    }
    expect(new Container().get(Memory).url).toBe('memory://');
  });

  it('close a cycle with a lazy forward reference', () => {
    @Injectable({ lifetime: 'singleton', deps: [lazy(() => Egg)] })
    class Hen {
      constructor(readonly egg: Lazy<{ hen: unknown }>) {}
    }
    @Injectable({ deps: [Hen] })
    class Egg {
      constructor(readonly hen: unknown) {}
    }
    const hen = new Container().get(Hen);
    expect(hen.egg.get().hen).toBe(hen);
  });

  it('mark assisted parameters in deps', () => {
    @Injectable({ deps: [Db, assisted()] })
    class Query {
      constructor(
        readonly db: Db,
        readonly text: Assisted<string>,
      ) {}
    }
    const app = new Container([url]);
    expect({ ...app.get(factory(Query))('select') }).toEqual({ db: app.get(Db), text: 'select' });
  });
});
