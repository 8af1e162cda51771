import { describe, expect, it } from 'vitest';
import { all, bind, byName, Container, contribute, factory, Inject, Injectable, lazy, lazyProxy } from 'tenon-di';
import { named, optional, owned, PostConstruct, provider, token, wrap, type Dep, type Lifetime } from 'tenon-di';
import { asyncFault, failure, fault, journal, problems, service, type ServiceClass } from './support.js';

const [A, B, C] = ['A', 'B', 'C'].map((name) => token<any>(name));
const needs = (key: typeof A, deps: Dep[], lifetime: Lifetime = 'transient') =>
  bind(key).toFactory(deps, (...args) => ({ args }), { lifetime });

describe('an illegal cycle', () => {
  it.each(['transient', 'singleton', 'scoped'] as const)('of %s services is refused from either end', (lifetime) => {
    const scope = new Container([needs(A, [B], lifetime), needs(B, [A], lifetime)]).createScope();
    expect(fault(() => scope.get(A))).toBe('CYCLE A > B > A');
    expect(fault(() => scope.get(B))).toBe('CYCLE B > A > B');
  });

  it('is refused before anything is built, and the message shows only the loop', () => {
    const { built, resource } = journal();
    const Entry = resource('Entry', 'transient', [resource('Bystander'), A]);
    const error = failure(() => new Container([needs(A, [B]), needs(B, [C]), needs(C, [A])]).get(Entry));
    expect([error.code, error.path, built]).toEqual(['CYCLE', ['Entry', 'A', 'B', 'C', 'A'], []]);
    expect(error.message).not.toMatch(/Entry|Bystander/);
  });

  it('may be one service long, and then the hint names wrap and toSelf', () => {
    const Db = service('Db');
    const error = failure(() => new Container([bind(Db).toFactory([Db], (db) => db)]).get(Db));
    expect([error.code, error.path]).toEqual(['CYCLE', ['Db', 'Db']]);
    expect(error.message).toMatch(/wrap/);
    expect(error.message).toMatch(/toSelf/);
  });

  it('may consist of aliases alone', () => {
    expect(fault(() => new Container([bind(A).toAlias(B), bind(B).toAlias(A)]).get(A))).toBe('CYCLE A > B > A');
    expect(fault(() => new Container([bind(A).toAlias(A)]).get(A))).toBe('CYCLE A > A');
  });

  it.each([
    ['optional', optional(A)],
    ['owned', owned(A)],
  ])('is not broken by %s', (_, dep) => {
    expect(fault(() => new Container([needs(A, [B]), needs(B, [dep])]).get(A))).toBe('CYCLE A > B > A');
  });

  it('is not broken by owned among scoped services', () => {
    const scope = new Container([needs(A, [owned(A)], 'scoped')]).createScope();
    expect(failure(() => scope.get(A)).code).toBe('CYCLE');
  });

  it('is found through a contribution and through a wrap', () => {
    const list = new Container([contribute(A).toFactory([all(A)], () => 0)]);
    expect(failure(() => list.get(all(A))).code).toBe('CYCLE');
    const wrapped = new Container([needs(A, []), needs(B, [A]), wrap(A, [B], (inner) => inner)]);
    expect(fault(() => wrapped.get(A))).toBe('CYCLE A > B > A');
  });

  it('is found behind a handle, and beside a legal loop', () => {
    const app = new Container([needs(A, [lazy(B)]), needs(B, [lazy(A), C]), needs(C, [B])]);
    expect(fault(() => app.get(A))).toBe('CYCLE A > B > C > B');
  });

  it('is found when a lazy edge reaches the same service first', () => {
    const app = new Container([needs(A, [lazy(B), B]), needs(B, [A])]);
    expect(fault(() => app.get(A))).toBe('CYCLE A > B > A');
  });

  it("may exist only in a child, whose binding closes the parent's chain", () => {
    const app = new Container([needs(A, [B]), needs(B, [])]);
    expect(fault(() => app.createChild([needs(B, [A])]).get(A))).toBe('CYCLE A > B > A');
    expect(app.get(A)).toEqual({ args: [{ args: [] }] });
  });

  it("is not seen where a parent's singleton uses the parent's binding of the same key", () => {
    const app = new Container([needs(A, [B], 'singleton'), bind(B).toValue('parent')]);
    expect(app.createChild([needs(B, [A])]).get(B)).toEqual({ args: [{ args: ['parent'] }] });
  });
});

describe('a legal cycle', () => {
  it.each([
    ['lazy', lazy(B), (handle: any) => handle.get()],
    ['provider', provider(B), (handle: any) => handle.get()],
    ['lazyProxy', lazyProxy(B), (proxy: any) => proxy],
    ['provider(owned())', provider(owned(B)), (handle: any) => handle.get().value],
    ['byName', byName(B), (map: any) => map.get('one').get()],
  ])('passes through %s, entered from either end', (_, dep, force) => {
    for (const entry of [A, B]) {
      const app = new Container([needs(A, [dep], 'singleton'), needs(B, [A]), bind(named(B, 'one')).toAlias(B)]);
      app.verify();
      app.get(entry);
      expect(force(app.get(A).args[0]).args[0]).toBe(app.get(A));
    }
  });

  it('passes through a factory, so that a tree can grow its own nodes', () => {
    const Node: ServiceClass = service('Node', 'transient', [factory(() => Node)]);
    const grandchild = new Container().get(Node).args[0]().args[0]();
    expect(grandchild).toBeInstanceOf(Node);
  });

  it('may recurse in constructors as long as it ends', () => {
    let depth = 0;
    const app = new Container([bind(A).toFactory([provider(A)], (next) => (++depth < 50 ? next.get() + 1 : 1))]);
    expect(app.get(A)).toBe(50);
  });
});

describe('a cycle through fields', () => {
  const pair = (left: Lifetime, right: Lifetime) => {
    @Injectable({ lifetime: left })
    class Left {
      @Inject(() => Right) right: any;
    }
    @Injectable({ lifetime: right })
    class Right {
      @Inject(Left) left: any;
    }
    return { Left, Right };
  };

  it.each(['singleton', 'scoped'] as const)('is legal among %s services', (lifetime) => {
    const { Left, Right } = pair(lifetime, lifetime);
    const app = new Container();
    app.verify(Left);
    for (const scope of [app.createScope(), app.createScope()]) {
      const left = scope.get(Left);
      expect(left.right).toBe(scope.get(Right));
      expect(left.right.left).toBe(left);
    }
  });

  it('may be one service long, or pass through an alias', () => {
    @Injectable({ lifetime: 'singleton' })
    class Narcissus {
      @Inject(() => Narcissus) self: any;
      @Inject(A) aliased: any;
    }
    const narcissus = new Container([bind(A).toAlias(Narcissus)]).get(A);
    expect(narcissus.self).toBe(narcissus);
    expect(narcissus.aliased).toBe(narcissus);
  });

  it.each(['Owner', 'Pet'])('needs only one field in the loop, entered at %s', (entry) => {
    const log: string[] = [];
    @Injectable({ lifetime: 'singleton' })
    class Pet {
      @Inject(() => Owner) owner: any;
      constructor() {
        log.push('Pet');
      }
      @PostConstruct() ready() {
        log.push(`ready with ${this.owner.constructor.name}`);
      }
    }
    @Injectable({ lifetime: 'singleton' })
    class Owner {
      constructor(readonly pet: Pet) {
        log.push('Owner');
      }
    }
    const app = new Container();
    app.get(entry === 'Pet' ? Pet : Owner);
    expect(log).toEqual(['Pet', 'Owner', 'ready with Owner']);
    expect(app.get(Pet).owner).toBe(app.get(Owner));
    expect(app.get(Owner).pet).toBe(app.get(Pet));
  });

  it.each([
    ['transient', 'transient'],
    ['singleton', 'transient'],
    ['transient', 'scoped'],
  ] as const)('is refused between a %s and a %s', (left, right) => {
    const { Left } = pair(left, right);
    expect(fault(() => new Container().createScope().get(Left))).toBe('CYCLE Left > Right > Left');
  });

  it('is refused through an injected method', () => {
    @Injectable({ lifetime: 'singleton' })
    class Left {
      set(@Inject(A) _right: unknown) {}
    }
    expect(fault(() => new Container([needs(A, [Left], 'singleton')]).get(Left))).toBe('CYCLE Left > A > Left');
  });

  it('is refused if a member is async', async () => {
    @Injectable({ lifetime: 'singleton' })
    class Left {
      @Inject(A) right: unknown;
    }
    const app = new Container([bind(A).toAsyncFactory([Left], async () => ({}), { lifetime: 'singleton' })]);
    expect(await asyncFault(app.getAsync(Left))).toBe('CYCLE Left > A > Left');
    expect(problems(app)).toEqual(['CYCLE A > Left > A']);
  });

  it('does not excuse a loop of constructors among the same services', () => {
    @Injectable({ lifetime: 'singleton', deps: [A] })
    class Left {
      @Inject(A) again: unknown;
    }
    expect(fault(() => new Container([needs(A, [Left], 'singleton')]).get(Left))).toBe('CYCLE Left > A > Left');
  });

  it('leaves no half-wired member cached when one of them fails', () => {
    let healthy = false;
    @Injectable({ lifetime: 'singleton' })
    class Left {
      @Inject(() => Right) right: any;
      @Inject(A) flaky: any;
    }
    @Injectable({ lifetime: 'singleton' })
    class Right {
      @Inject(Left) left: any;
    }
    const app = new Container([bind(A).toFactory([], () => (healthy ? 'fine' : (undefined as any).boom))]);
    expect(fault(() => app.get(Left))).toBe('CREATION_FAILED Left > A');
    healthy = true;
    expect(app.get(Right).left).toBe(app.get(Left));
    expect(app.get(Left).right).toBe(app.get(Right));
    expect(app.get(Left).flaky).toBe('fine');
  });
});

describe('forcing a handle too early', () => {
  const forcing = (key: typeof A, dep: Dep, lifetime: Lifetime) =>
    bind(key).toFactory([dep], (handle: any) => handle.get(), { lifetime });

  it.each([
    ['singleton', lazy(B)],
    ['singleton', provider(B)],
    ['scoped', lazy(B)],
  ] as const)('is a cycle when a %s service comes to need itself (%#)', (lifetime, dep) => {
    const scope = new Container([forcing(A, dep, lifetime), needs(B, [A])]).createScope();
    expect(fault(() => scope.get(A))).toBe('CYCLE A > B > A');
    expect(fault(() => scope.get(A))).toBe('CYCLE A > B > A');
  });

  it('is a cycle through a lazyProxy that a constructor touches', () => {
    const touching = bind(A).toFactory([lazyProxy(B)], (b) => b.args, { lifetime: 'singleton' });
    expect(fault(() => new Container([touching, needs(B, [A])]).get(A))).toBe('CYCLE A > B > A');
  });

  it('is a cycle when a constructor asks the container for itself', () => {
    const asking = bind(A).toFactory([Container], (app) => app.get(A), { lifetime: 'singleton' });
    expect(fault(() => new Container([asking]).get(A))).toBe('CYCLE A > A');
  });

  it.each([
    ['lazy', forcing(A, lazy(A), 'transient')],
    ['provider', forcing(A, provider(A), 'transient')],
    ['provider(owned())', forcing(A, provider(owned(A)), 'scoped')],
    ['the container', bind(A).toFactory([Container], (app) => app.get(A))],
  ])('is a cycle, not a stack overflow, when services recurse without end through %s', (_, binding) => {
    const scope = new Container([binding, needs(B, [])]).createScope();
    expect(failure(() => scope.get(A)).code).toBe('CYCLE');
    expect(scope.get(B)).toEqual({ args: [] });
  });

  it('is a cycle when a factory recurses without end', () => {
    @Injectable({ deps: [factory(() => Node)] })
    class Node {
      constructor(grow: any) {
        grow();
      }
    }
    expect(failure(() => new Container().get(Node)).code).toBe('CYCLE');
  });

  it('is harmless if what it yields does not lead back', () => {
    const app = new Container([forcing(A, lazy(B), 'singleton'), needs(B, [lazy(A)], 'singleton')]);
    expect(app.get(A)).toBe(app.get(B));
  });

  it('is no cycle to build the same scoped service in another scope meanwhile', () => {
    let first = true;
    const nested = (scope: Container) => (first ? ((first = false), [scope.createScope().get(A)]) : 'inner');
    const app = new Container([bind(A).toFactory([Container], nested, { lifetime: 'scoped' })]);
    expect(app.createScope().get(A)).toEqual(['inner']);
  });
});
