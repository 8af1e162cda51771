import { describe, expect, it } from 'vitest';
import { bind, Container, Inject, Injectable, value } from 'tenon-di';
import { failure, fault } from './support.js';

@Injectable()
class Db {}
@Injectable()
class Mailer {}

@Injectable({ lifetime: 'singleton' })
class Base {
  constructor(
    readonly db: Db,
    @Inject('name') readonly name: string,
  ) {}
}
const name = bind('name').toValue('shop');

describe('inherited parameters', () => {
  it("gives a class without a constructor its base's parameters whole", () => {
    @Injectable()
    class Derived extends Base {}
    const derived = new Container([name]).get(Derived);
    expect([derived.constructor, derived.db.constructor, derived.name]).toEqual([Derived, Db, 'shop']);
  });

  it('looks through undecorated classes in between', () => {
    class Middle extends Base {}
    @Injectable()
    class Derived extends Middle {}
    expect(new Container([name]).get(Derived).name).toBe('shop');
  });

  it('takes the nearest ancestor that describes any', () => {
    @Injectable({ deps: [value('middle')] })
    class Middle extends Base {
      constructor(label: string) {
        super(new Db(), label);
      }
    }
    class Derived extends Middle {}
    expect(new Container([Derived]).get(Derived).name).toBe('middle');
  });

  it("does not mix a base's @Inject into a constructor of the class's own", () => {
    @Injectable()
    class Derived extends Base {
      constructor(
        db: Db,
        readonly mailer: Mailer,
      ) {
        super(db, 'own');
      }
    }
    expect(new Container([name]).get(Derived).mailer).toBeInstanceOf(Mailer);
  });

  it('passes nothing to a decorated constructor that takes nothing', () => {
    @Injectable()
    class Derived extends Base {
      constructor() {
        super(new Db(), 'own');
      }
    }
    expect(new Container().get(Derived).name).toBe('own');
  });

  it("does not lend a base's metadata to an undecorated constructor with parameters", () => {
    class Derived extends Base {
      constructor(_mailer: Mailer) {
        super(new Db(), 'own');
      }
    }
    expect(fault(() => new Container([name, Derived]).get(Derived))).toBe('MISSING_METADATA Derived');
  });

  it('stops at an undescribed ancestor with parameters, although one further up is described', () => {
    class Middle extends Base {
      constructor(_mailer: Mailer) {
        super(new Db(), 'own');
      }
    }
    @Injectable()
    class Derived extends Middle {}
    expect(fault(() => new Container([name]).get(Derived))).toBe('MISSING_METADATA Derived');
  });

  it("leaves the base's own parameters as they were", () => {
    @Injectable()
    class Derived extends Base {
      constructor(@Inject(value('other')) label: string) {
        super(new Db(), label);
      }
    }
    const app = new Container([name]);
    expect([app.get(Derived).name, app.get(Base).name, app.get(Base).db.constructor]).toEqual(['other', 'shop', Db]);
  });
});

describe('an undecorated base', () => {
  class Library {
    constructor(readonly options?: object) {}
  }

  it('needs no decorator if the class has its own constructor', () => {
    @Injectable()
    class Derived extends Library {
      constructor(db: Db) {
        super(db);
      }
    }
    expect(new Container().get(Derived).options).toBeInstanceOf(Db);
  });

  it('needs none if it takes no parameters', () => {
    class Plain {}
    @Injectable()
    class Derived extends Plain {}
    expect(new Container().get(Derived)).toBeInstanceOf(Derived);
  });

  it('is missing metadata if its parameters are inherited, and both fixes are named', () => {
    @Injectable()
    class Derived extends Library {}
    const error = failure(() => new Container().get(Derived));
    expect([error.code, error.path]).toEqual(['MISSING_METADATA', ['Derived']]);
    expect(error.message).toContain('Library');
    expect(error.message).toContain('deps: []');
  });

  it('is given nothing after deps: []', () => {
    @Injectable({ deps: [] })
    class Derived extends Library {}
    expect(new Container().get(Derived).options).toBeUndefined();
  });
});

describe('what is not inherited', () => {
  it('does not inherit a lifetime', () => {
    @Injectable()
    class Decorated extends Base {}
    class Listed extends Base {}
    const app = new Container([name, Listed]);
    expect(app.get(Decorated)).not.toBe(app.get(Decorated));
    expect(app.get(Listed)).not.toBe(app.get(Listed));
    expect(app.get(Base)).toBe(app.get(Base));
  });

  it('does not count a subclass of an @Injectable class as bound', () => {
    class Derived extends Base {}
    const app = new Container([name]);
    expect([app.has(Derived), fault(() => app.get(Derived))]).toEqual([false, 'MISSING_BINDING Derived']);
  });
});
