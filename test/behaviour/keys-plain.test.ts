import { describe, expect, it } from 'vitest';
import { assisted, bind, Container, factory, Inject, Injectable, lazy, token, value } from 'tenon-di';
import { fault } from './support.js';

describe('plain JavaScript, without decorator syntax', () => {
  const Url = token<string>('Url');
  const url = bind(Url).toValue('db://');

  it('builds a listed class that takes nothing', () => {
    class Clock {}
    const app = new Container([Clock]);
    expect(app.get(Clock)).toBeInstanceOf(Clock);
    expect(app.get(Clock)).not.toBe(app.get(Clock));
  });

  it('takes deps and a lifetime from the binding', () => {
    class Db {
      constructor(readonly url: string) {}
    }
    const app = new Container([url, bind(Db).toSelf({ deps: [Url], lifetime: 'singleton' })]);
    expect(app.get(Db).url).toBe('db://');
    expect(app.get(Db)).toBe(app.get(Db));
  });

  it('takes them from Injectable called as a function', () => {
    class Db {
      constructor(readonly url: string) {}
    }
    Injectable({ deps: [Url], lifetime: 'singleton' })(Db);
    const app = new Container([url]);
    expect(app.get(Db).url).toBe('db://');
    expect(app.get(Db)).toBe(app.get(Db));
  });

  it('treats a constructor function as a class, not as a forward reference', () => {
    const Legacy = function Legacy(this: any, url: string) {
      this.url = url;
    } as any;
    const app = new Container([url, bind(Legacy).toSelf({ deps: [Url] })]);
    expect(app.get(Legacy)).toBeInstanceOf(Legacy);
    expect(app.get<any>(Legacy).url).toBe('db://');
  });

  it('refuses a listed class whose parameters nobody described', () => {
    class Db {
      constructor(readonly url: string) {}
    }
    expect(fault(() => new Container([Db]).get(Db))).toBe('MISSING_METADATA Db');
  });

  it('needs no emitted types when every parameter has @Inject', () => {
    class Pair {
      constructor(
        readonly left: string,
        readonly right: string,
      ) {}
    }
    Inject(value('right'))(Pair, undefined, 1);
    Inject(Url)(Pair, undefined, 0);
    expect({ ...new Container([url, Pair]).get(Pair) }).toEqual({ left: 'db://', right: 'right' });
  });

  it.each([0, 1])('refuses a class of two parameters with @Inject only at position %i', (position) => {
    class Pair {
      constructor(_left: string, _right: string) {}
    }
    Inject(Url)(Pair, undefined, position);
    expect(fault(() => new Container([url, Pair]).get(Pair))).toBe('MISSING_METADATA Pair');
  });

  it("injects a parameter with a default value, which lies beyond the constructor's length", () => {
    class Db {
      constructor(readonly url = 'default') {}
    }
    Inject(Url)(Db, undefined, 0);
    expect(new Container([url, Db]).get(Db).url).toBe('db://');
  });

  it('has cycles and assisted factories too', () => {
    class Hen {
      constructor(readonly lay: any) {}
    }
    class Egg {
      constructor(
        readonly colour: string,
        readonly hen: any,
      ) {}
    }
    const app = new Container([
      bind(Hen).toSelf({ lifetime: 'singleton', deps: [factory(Egg, [assisted(), lazy(Hen)])] }),
    ]);
    const egg = app.get(Hen).lay('brown');
    expect(egg.colour).toBe('brown');
    expect(egg.hen.get()).toBe(app.get(Hen));
  });

  it('hands out whatever a constructor returns', () => {
    const replacement = { replaced: true };
    class Odd {
      constructor() {
        return replacement;
      }
    }
    expect(new Container([Odd]).get(Odd)).toBe(replacement);
  });
});
