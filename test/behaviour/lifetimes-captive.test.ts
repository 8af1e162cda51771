import { describe, expect, it } from 'vitest';
import { all, asyncFactory, bind, byName, Container, contribute, defineScope, factory, Inject } from 'tenon-di';
import { Injectable, lazy, lazyProxy, named, optional, owned, provider, token, wrap, type Dep } from 'tenon-di';
import { failure, fault, journal, problems, service } from './support.js';

const User = token<string>('User');
const Session = defineScope('session', { user: User });
const Request = defineScope('request', { id: 'id' }, { within: Session });
const Step = defineScope('step', {}, { within: Request });
const open = (app: Container) => app.createScope(Session, { user: 'ann' }).createScope(Request, { id: 1 });

describe.each([
  ['a scoped service', service('Work', 'scoped')],
  ["a kind's service", service('Cart', Session)],
  ['an input', User],
] as [string, any][])('a singleton that reaches %s', (_, target) => {
  const Helper = service('Helper', 'transient', [target]);
  const parts = [
    Session,
    Request,
    bind(token('Unrelated')).toValue(0),
    bind('alias').toAlias(target),
    contribute('list').toAlias(target),
    bind(named('choice', 'one')).toAlias(target),
  ];
  const routes: [string, Dep][] = [
    ['directly', target],
    ['through a transient', Helper],
    ['through an alias', 'alias'],
    ['through optional', optional(target)],
    ['through all', all('list')],
    ['through byName', byName('choice')],
    ['through lazy', lazy(target)],
    ['through lazyProxy', lazyProxy(target)],
    ['through provider', provider(Helper)],
    ['through factory', factory(Helper)],
    ['through asyncFactory', asyncFactory(Helper)],
  ];

  it.each(routes)('%s is refused by get, in and out of a scope, and by verify', (_, dep) => {
    const { built, resource } = journal();
    const Cache = resource('Cache', 'singleton', [resource('First'), dep]);
    const app = new Container(parts);
    for (const asked of [open(app), app]) {
      const { code, path } = failure(() => asked.get(Cache));
      expect([code, path[0], path.at(-1)]).toEqual(['CAPTIVE_DEPENDENCY', 'Cache', target.name]);
    }
    expect(problems(app, Cache)).toEqual([expect.stringMatching(/^CAPTIVE_DEPENDENCY Cache > /)]);
    expect(built).toEqual([]);
  });
});

describe('captive dependencies', () => {
  const Work = service('Work', 'scoped');

  it('shows the whole path from the service asked for', () => {
    const Top = service('Top', 'scoped', [service('Cache', 'singleton', [service('Helper', 'transient', [Work])])]);
    expect(fault(() => new Container().createScope().get(Top))).toBe('CAPTIVE_DEPENDENCY Top > Cache > Helper > Work');
  });

  it('is found although the transient in between was used legally before', () => {
    const Helper = service('Helper', 'transient', [Work]);
    const scope = new Container().createScope();
    scope.get(Helper);
    expect(fault(() => scope.get(service('Cache', 'singleton', [Helper])))).toBe(
      'CAPTIVE_DEPENDENCY Cache > Helper > Work',
    );
    expect(scope.get(Helper).args[0]).toBe(scope.get(Work));
  });

  it('is found through a field, a method and the dependencies of a wrap', () => {
    @Injectable({ lifetime: 'singleton' })
    class ByField {
      @Inject(Work) work: unknown;
    }
    @Injectable({ lifetime: 'singleton' })
    class ByMethod {
      use(@Inject(Work) _work: unknown) {}
    }
    const Wrapped = service('Wrapped', 'singleton');
    const scope = new Container([wrap(Wrapped, [Work], (inner) => inner)]).createScope();
    expect(fault(() => scope.get(ByField))).toBe('CAPTIVE_DEPENDENCY ByField > Work');
    expect(fault(() => scope.get(ByMethod))).toBe('CAPTIVE_DEPENDENCY ByMethod > Work');
    expect(fault(() => scope.get(Wrapped))).toBe('CAPTIVE_DEPENDENCY Wrapped > Work');
  });

  it('refuses an outer kind that reaches a kind declared within it, at any distance', () => {
    const step = open(new Container([Session, Request, Step])).createScope(Step);
    const cart = (dep: Dep) => fault(() => step.get(service('Cart', Session, [dep])));
    expect(cart(service('Reply', Request))).toBe('CAPTIVE_DEPENDENCY Cart > Reply');
    expect(cart(lazy(service('Trace', Step)))).toBe('CAPTIVE_DEPENDENCY Cart > Trace');
    expect(cart('id')).toMatch(/^CAPTIVE_DEPENDENCY Cart > .?id/);
    expect(cart(service('Work', 'scoped', [service('Reply', Request)]))).toBe('CAPTIVE_DEPENDENCY Cart > Work > Reply');
  });

  it('lets an inner kind use an outer one', () => {
    const Cart = service('Cart', Session);
    const request = open(new Container([Session, Request]));
    expect(request.get(service('Reply', Request, [Cart])).args[0]).toBe(request.get(Cart));
  });

  it('lets unrelated kinds depend on each other only as they happen to be nested', () => {
    const Job = defineScope('job');
    const Task = service('Task', Job, [User]);
    const app = new Container([Session, Job]);
    app.verify(Task);
    expect(app.createScope(Session, { user: 'ann' }).createScope(Job).get(Task).args).toEqual(['ann']);
    expect(fault(() => app.createScope(Job).createScope(Session, { user: 'ann' }).get(Task))).toBe(
      'NO_SCOPE Task > User',
    );
  });

  it('lets a singleton reach a scoped service through owned', () => {
    const Runner = service('Runner', 'singleton', [owned(Work), provider(owned(Work))]);
    const [held, jobs] = new Container().get(Runner).args;
    expect(held.value).toBeInstanceOf(Work);
    expect(jobs.get().value).not.toBe(jobs.get().value);
  });

  it("does not let owned reach a kind's service for a singleton", () => {
    const Runner = service('Runner', 'singleton', [owned(service('Cart', Session))]);
    expect(fault(() => open(new Container([Session, Request])).get(Runner))).toBe('NO_SCOPE Runner > Cart');
  });

  it("lets a child's singleton use a kind that encloses the child", () => {
    const Cart = service('Cart', Session);
    const Plugin = service('Plugin', 'singleton', [Cart, User]);
    const session = new Container([Session]).createScope(Session, { user: 'ann' });
    const child = session.createChild([Plugin]);
    child.verify();
    expect(child.get(Plugin).args[0]).toBe(session.get(Cart));
    expect(child.get(Plugin).args[1]).toBe('ann');
  });

  it("refuses a child's singleton that reaches a scoped service, or a kind opened below the child", () => {
    const [OnScoped, OnKind] = [service('OnScoped', 'singleton', [Work]), service('OnKind', 'singleton', [User])];
    const session = new Container([Session]).createChild([OnScoped, OnKind]).createScope(Session, { user: 'ann' });
    expect(fault(() => session.get(OnScoped))).toBe('CAPTIVE_DEPENDENCY OnScoped > Work');
    expect(fault(() => session.get(OnKind))).toBe('CAPTIVE_DEPENDENCY OnKind > User');
  });
});
