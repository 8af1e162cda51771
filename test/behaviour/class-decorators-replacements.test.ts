// Class decorators that return a class with a life of its own, and polyfills that replace `Reflect.decorate`.
import { describe, expect, it } from 'vitest';
import { bind, Container, Inject, Injectable, value } from 'tenon-di';
import { wrappers } from './class-wrappers.js';
import { service } from './support.js';

const Db = service('Db');

/** A singleton that takes 'original', as `decorator` has replaced it. */
function replacedBy(decorator: (Original: any) => any): any {
  @decorator
  @Injectable({ lifetime: 'singleton', deps: [value('original')] })
  class Accounts {
    constructor(readonly got: unknown) {}
  }
  return Accounts;
}

describe('a subclass that a decorator returns keeps the lifetime, and has its own parameters', () => {
  const extending = (Original: any): any =>
    class extends Original {
      constructor(own: unknown) {
        super(own);
      }
    };

  it.each<[string, (Subclass: any) => void]>([
    ['deps', (Subclass) => Injectable({ deps: [Db] })(Subclass)],
    ['@Inject', (Subclass) => (Inject(Db) as any)(Subclass, undefined, 0)],
    ['emitted types', (Subclass) => Reflect.defineMetadata('design:paramtypes', [Db], Subclass)],
  ])('if they are described by %s', (_, describeIt) => {
    const Accounts = replacedBy((Original) => {
      const Subclass = extending(Original);
      describeIt(Subclass);
      return Subclass;
    });
    const app = new Container();
    expect(app.get<any>(Accounts).got).toBeInstanceOf(Db);
    expect(app.get(Accounts)).toBe(app.get(Accounts));
  });

  it("but the original's if they are not described", () => {
    expect(new Container().get<any>(replacedBy(extending)).got).toBe('original');
  });
});

it("leaves a base class as it was, when a decorator returns it in its subclass's place", () => {
  @Injectable({ deps: [value('base')] })
  class Base {
    constructor(readonly got: unknown) {}
  }
  const disabled = (): any => Base;
  @disabled
  @Injectable({ lifetime: 'singleton', deps: [value('subclass')] })
  class Feature extends Base {}

  const app = new Container();
  expect([Feature, app.get(Base).got]).toEqual([Base, 'base']);
  expect(app.get(Base)).not.toBe(app.get(Base));
});

describe('a wrapper that was made without a decorator', () => {
  const original = (): any => {
    class Accounts {
      constructor(readonly got: unknown) {}
    }
    Reflect.defineMetadata('design:paramtypes', [Db], Accounts);
    return Accounts;
  };

  it('has the emitted types of the class that it wraps, when only the wrapper is @Injectable', () => {
    const Wrapper = wrappers['a wrapper function']!(original());
    Injectable()(Wrapper);
    expect(new Container().get<any>(Wrapper).got).toBeInstanceOf(Db);
  });

  it('can be given a lifetime of its own, and keeps the injected parameters', () => {
    @Injectable()
    class Accounts {
      constructor(@Inject('url') readonly url: string) {}
    }
    const Wrapper = wrappers['a wrapper function']!(Accounts);
    Injectable({ lifetime: 'singleton' })(Wrapper);
    const app = new Container([bind('url').toValue('db:')]);
    expect(app.get<any>(Wrapper).url).toBe('db:');
    expect([app.get(Wrapper) === app.get(Wrapper), app.get(Accounts) === app.get(Accounts)]).toEqual([true, false]);
  });
});

describe('Reflect.decorate', () => {
  it('is wrapped once, however many classes are decorated', () => {
    const before = Reflect.decorate;
    Reflect.decorate = ((...args: Parameters<typeof before>) => before(...args)) as typeof before;
    try {
      Injectable();
      const wrapped = Reflect.decorate;
      Injectable();
      expect(Reflect.decorate).toBe(wrapped);
    } finally {
      Reflect.decorate = before;
    }
  });

  it('still shows replaced classes after a later polyfill has put its own in place', () => {
    const before = Reflect.decorate;
    Reflect.decorate = ((decorators: ClassDecorator[], target: any) =>
      decorators.reduceRight((type, decorator) => decorator(type) ?? type, target)) as typeof before;
    try {
      const Accounts = replacedBy(wrappers['a subclass']!);
      expect(new Container().get<any>(Accounts).got).toBe('original');
    } finally {
      Reflect.decorate = before;
    }
  });
});
