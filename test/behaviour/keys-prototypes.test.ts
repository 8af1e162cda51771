// Classes that are put together by hand, as older libraries and compilers do.
import { describe, expect, it } from 'vitest';
import { bind, Container, Inject, Injectable, PostConstruct, value } from 'tenon-di';
import { failure, fault, service } from './support.js';

/** A constructor function that is linked to `Base` by its prototype alone, and passes its arguments on. */
function linkedTo(Base: any): any {
  function Linked(this: object) {
    // eslint-disable-next-line prefer-rest-params
    Base.apply(this, arguments);
  }
  Linked.prototype = Object.create(Base.prototype, { constructor: { value: Linked } });
  return Linked;
}

const oldBase = (): any =>
  function Base(this: { got: unknown }, got: unknown) {
    this.got = got;
  };

const build = (type: any): any => new Container([type]).get(type);

describe('a function that is linked to its base by the prototype alone', () => {
  it("takes the base's deps", () => {
    const Base = oldBase();
    Injectable({ abstract: true, deps: [value('listed')] })(Base);
    expect(build(linkedTo(Base)).got).toBe('listed');
  });

  it("takes the base's emitted types", () => {
    const [Base, Db] = [oldBase(), service('Db')];
    Reflect.defineMetadata('design:paramtypes', [Db], Base);
    expect(build(linkedTo(Base)).got).toBeInstanceOf(Db);
  });

  it("has its own name and parameters, although its prototype's `constructor` is still the base", () => {
    const Base = oldBase();
    function Child(this: object, first: unknown, second: unknown) {
      Base.call(this, [first, second]);
    }
    Child.prototype = Object.create(Base.prototype);
    Injectable({ deps: [value(1)] })(Child as never);
    expect(fault(() => build(Child))).toBe('MISSING_METADATA Child');
  });

  it('takes nothing if nobody has described the base', () => {
    expect(build(linkedTo(oldBase()))).toEqual({ got: undefined });
  });
});

describe('a class whose chain of prototypes does not end in that of Object', () => {
  it('has the fields and hooks of the last class in the chain', () => {
    class Base {
      @Inject('port') port!: number;
      address = '';
      @PostConstruct() listen() {
        this.address = `:${this.port}`;
      }
    }
    Object.setPrototypeOf(Base.prototype, null);
    class Server extends Base {}
    expect(new Container([Server, bind('port').toValue(80)]).get(Server).address).toBe(':80');
  });

  it('is built even if the class itself has no prototype', () => {
    class Alone {
      ready = true;
    }
    Object.setPrototypeOf(Alone, null);
    expect(build(Alone).ready).toBe(true);
  });
});

describe('a class that stands between an @Injectable class and a subclass', () => {
  it('does not hide that class from the advice for the unbound subclass', () => {
    class Middle extends service('Accounts') {}
    class Outer extends Middle {}
    const { message } = failure(() => new Container().get(Outer));
    expect(message).toContain('Accounts');
    expect(message).not.toContain('Middle');
  });
});

describe('the parameters of a class with emitted types', () => {
  const typed = <T extends object>(type: T, types: unknown[]): T => {
    Reflect.defineMetadata('design:paramtypes', types, type);
    Injectable()(type as never);
    return type;
  };

  it('are refused if there are more of them than types', () => {
    class Report {
      constructor(
        readonly db: unknown,
        readonly clock: unknown,
      ) {}
    }
    expect(fault(() => build(typed(Report, [service('Db')])))).toBe('MISSING_METADATA Report');
  });

  it('keep their defaults if the class of the type is unbound', () => {
    class Clock {}
    class Report {
      constructor(readonly clock: unknown = 'system') {}
    }
    expect(build(typed(Report, [Clock])).clock).toBe('system');
  });

  it('get the service in place of their defaults if it is bound', () => {
    const Clock = service('Clock');
    class Report {
      constructor(readonly clock: unknown = 'system') {}
    }
    expect(build(typed(Report, [Clock])).clock).toBeInstanceOf(Clock);
  });

  it('are none, for a subclass that passes its own arguments to a base that nobody described', () => {
    class Base {
      constructor(readonly got: unknown) {}
    }
    class Report extends Base {
      constructor() {
        super('own');
      }
    }
    expect(build(typed(Report, [])).got).toBe('own');
  });

  it('are refused if the type is a function that is no class', () => {
    class Report {
      constructor(readonly db: unknown) {}
    }
    const Db = service('Db');
    expect(fault(() => build(typed(Report, [() => Db])))).toBe('MISSING_METADATA Report');
  });

  it('keep their defaults in an injected method', () => {
    class Clock {}
    class Report {
      clock: unknown;
      @Inject() setUp(clock: Clock = 'system') {
        this.clock = clock;
      }
    }
    expect(build(Report).clock).toBe('system');
  });
});
