import { describe, expect, it } from 'vitest';
import { bind, Container, defineScope, optional, token } from 'tenon-di';
import { fault, journal, service } from './support.js';

const User = token<string>('User');
const Tenant = token<string>('Tenant');
const Session = defineScope('session', { user: User });
const Request = defineScope('request', {}, { within: Session });

describe('lifetimes', () => {
  it('makes a transient anew at each injection point', () => {
    const Leaf = service('Leaf');
    const [left, right] = new Container().get(service('Pair', 'transient', [Leaf, Leaf])).args;
    expect(left).toBeInstanceOf(Leaf);
    expect(left).not.toBe(right);
  });

  it('builds dependencies first, left to right, and a singleton once', () => {
    const { built, resource } = journal();
    const Shared = resource('Shared', 'singleton');
    const Top = resource('Top', 'transient', [
      resource('Left', 'transient', [Shared]),
      resource('Right', 'transient', [Shared]),
    ]);
    const app = new Container([Shared]);
    expect(built).toEqual([]);
    app.get(Top);
    app.get(Top);
    expect(built).toEqual(['Shared', 'Left', 'Right', 'Top', 'Left', 'Right', 'Top']);
  });

  it('has one singleton per container that binds it', () => {
    const Db = service('Db', 'singleton');
    const app = new Container([Db]);
    const child = app.createChild([Db]);
    expect(app.createScope().get(Db)).toBe(app.get(Db));
    expect(child.createScope().get(Db)).toBe(child.get(Db));
    expect(new Set([app, child, app.createChild([Db])].map((each) => each.get(Db))).size).toBe(3);
  });

  it('has one scoped service per scope or child, the nearest', () => {
    const Work = service('Work', 'scoped');
    const app = new Container([Session]);
    const outer = app.createScope();
    const scopes = [outer, outer.createScope(), outer.createChild([]), app.createScope(Session, { user: 'ann' })];
    expect(new Set(scopes.map((scope) => scope.get(Work))).size).toBe(4);
    for (const scope of scopes) expect(scope.get(service('Use', 'transient', [Work])).args[0]).toBe(scope.get(Work));
  });

  it("has one of a kind's services per nearest scope of that kind", () => {
    const Cart = service('Cart', Session);
    const session = new Container([Session, Request]).createScope(Session, { user: 'ann' });
    const cart = session.createScope(Request).createChild([]).createScope().get(Cart);
    expect(session.get(Cart)).toBe(cart);
    const nested = session.createScope(Session, { user: 'bob' });
    expect(nested.createScope().get(Cart)).toBe(nested.get(Cart));
    expect(nested.get(Cart)).not.toBe(cart);
  });

  it('tells apart two kinds of the same name', () => {
    const Twin = defineScope('session');
    const scope = new Container([Session, Twin]).createScope(Twin);
    expect([Twin.name, fault(() => scope.get(service('Cart', Session)))]).toEqual(['session', 'NO_SCOPE Cart']);
  });

  it('keeps many scoped services apart, in whatever order scopes first meet them', () => {
    const classes = Array.from({ length: 20 }, (_, index) => service(`S${index}`, 'scoped'));
    const app = new Container();
    const [first, second] = [app.createScope(), app.createScope()];
    const early = classes.map((each) => first.get(each));
    for (const each of [...classes].reverse()) expect(second.get(each)).toBeInstanceOf(each);
    classes.forEach((each, index) => expect(first.get(each)).toBe(early[index]));
  });
});

describe('where a service gets its dependencies', () => {
  const voices = () => {
    const app = new Container([Session, bind('voice').toValue('parent')]);
    return { app, child: app.createChild([bind('voice').toValue('child')]) };
  };

  it.each(['transient', 'scoped'] as const)("lets a child's bindings reach a %s service asked of it", (lifetime) => {
    const Parrot = service('Parrot', lifetime, [service('Beak', lifetime, ['voice'])]);
    const { app, child } = voices();
    const heard = [app.createScope(), child, child.createScope(), app.createScope()].map(
      (asked) => asked.get(Parrot).args[0].args[0],
    );
    expect(heard).toEqual(['parent', 'child', 'child', 'parent']);
  });

  it("never lets them reach a parent's singleton, or the transients in it, even if the child asks first", () => {
    const Parrot = service('Parrot', 'singleton', ['voice', service('Beak', 'transient', ['voice'])]);
    const [voice, beak] = voices().child.get(Parrot).args;
    expect([voice, beak.args[0]]).toEqual(['parent', 'parent']);
  });

  it("does not let a parent's singleton use a key that only the child binds", () => {
    const child = new Container().createChild([bind(User).toValue('ann')]);
    expect(fault(() => child.get(service('Db', 'singleton', [User])))).toBe('MISSING_BINDING Db > User');
  });

  it("follows a parent's alias to the child's binding", () => {
    const app = new Container([bind('alias').toAlias('voice'), bind('voice').toValue('parent')]);
    expect(app.createChild([bind('voice').toValue('child')]).get('alias')).toBe('child');
    expect(app.get('alias')).toBe('parent');
  });

  it("serves a child's singleton from that child, not from a grandchild", () => {
    const Parrot = service('Parrot', 'singleton', ['voice']);
    const grandchild = voices()
      .app.createChild([Parrot, bind('voice').toValue('child')])
      .createChild([bind('voice').toValue('grandchild')]);
    expect(grandchild.get(Parrot).args).toEqual(['child']);
  });

  it("serves a kind's service from the scope of that kind", () => {
    const Cart = service('Cart', Session, ['voice', Container]);
    const { app, child } = voices();
    const session = app.createScope(Session, { user: 'ann' });
    const cart = session.createChild([bind('voice').toValue('below')]).get(Cart);
    expect(cart.args[0]).toBe('parent');
    expect(cart.args[1]).toBe(session);
    expect(child.createScope(Session, { user: 'bob' }).get(Cart).args[0]).toBe('child');
  });

  it("gives a kind's service the scoped services of its own scope, not of the one that asked", () => {
    const Work = service('Work', 'scoped');
    const session = new Container([Session]).createScope(Session, { user: 'ann' });
    const inner = session.createScope();
    const [work] = inner.get(service('Cart', Session, [Work])).args;
    expect(work).toBe(session.get(Work));
    expect(work).not.toBe(inner.get(Work));
  });
});

describe('scope kinds and inputs', () => {
  it('needs the kind among the parts of the container or an ancestor', () => {
    const app = new Container();
    const child = app.createChild([Session]);
    expect(child.createChild([]).createScope().createScope(Session, { user: 'ann' }).get(User)).toBe('ann');
    expect(fault(() => app.createScope(Session, { user: 'ann' }))).toBe('INVALID_ARGUMENT');
  });

  it('accepts a kind that is listed twice, or again by a child', () => {
    const child = new Container([Session, Session]).createChild([Session]);
    expect(child.createScope(Session, { user: 'ann' }).get(User)).toBe('ann');
  });

  it('injects an input at any depth below its scope', () => {
    const Deep = service('Deep', 'transient', [service('Work', 'scoped', [service('Leaf', 'transient', [User])])]);
    const session = new Container([Session, Request]).createScope(Session, { user: 'ann' });
    expect(session.createScope(Request).createChild([]).createScope().get(Deep).args[0].args[0].args).toEqual(['ann']);
  });

  it('matches several inputs by name, and copies them', () => {
    const Job = defineScope('job', { user: User, tenant: Tenant, id: 'id' });
    const inputs = { id: 3, tenant: 'acme', user: 'ann' };
    const job = new Container([Job]).createScope(Job, inputs);
    inputs.user = 'changed';
    expect([job.get(User), job.get(Tenant), job.get('id')]).toEqual(['ann', 'acme', 3]);
  });

  it('lets the nearest kind that supplies a key win, whichever way they nest', () => {
    const Job = defineScope('job', { tenant: Tenant, runAs: User });
    const Who = service('Who', 'transient', [User]);
    const app = new Container([Session, Job]);
    const session = app.createScope(Session, { user: 'ann' });
    const job = app.createScope(Job, { tenant: 't', runAs: 'cron' });
    const scopes = [
      session,
      job,
      session.createScope(Job, { tenant: 't', runAs: 'inner job' }),
      job.createScope(Session, { user: 'inner session' }),
      session.createScope(Session, { user: 'again' }),
    ];
    expect(scopes.map((scope) => scope.get(Who).args[0])).toEqual([
      'ann',
      'cron',
      'inner job',
      'inner session',
      'again',
    ]);
  });

  it("gives an outer kind's service its own scope's input, not a nearer one", () => {
    const Job = defineScope('job', { runAs: User });
    const job = new Container([Session, Job]).createScope(Session, { user: 'ann' }).createScope(Job, { runAs: 'cron' });
    expect(job.get(service('Cart', Session, [User])).args).toEqual(['ann']);
  });

  it('prefers an input to a binding further out, and a binding further in to the input', () => {
    const app = new Container([Session, bind(User).toValue('guest')]);
    const session = app.createScope(Session, { user: 'ann' });
    const child = session.createChild([bind(User).toValue('admin')]);
    expect([app, app.createScope(), session, child].map((asked) => asked.get(User))).toEqual([
      'guest',
      'guest',
      'ann',
      'admin',
    ]);
    expect(session.get(service('Audit', 'singleton', [User])).args).toEqual(['guest']);
  });

  it('has an input only where its scope is open', () => {
    const app = new Container([Session]);
    const session = app.createScope(Session, { user: 'ann' });
    const answers = [app, app.createScope(), session, session.createChild([])].map((asked) => asked.has(User));
    expect(answers).toEqual([false, false, true, true]);
  });

  it.each([[undefined], [{}], [{ usr: 'ann' }]])('refuses the inputs %o, which lack one', (inputs) => {
    expect(fault(() => new Container([Session]).createScope(Session, inputs as any))).toBe('INVALID_ARGUMENT');
  });
});

describe('without a fitting scope', () => {
  const app = new Container([Session, Request]);

  it('refuses a scoped service at the root, before building anything', () => {
    const { built, resource } = journal();
    const Top = resource('Top', 'transient', [resource('First'), resource('Work', 'scoped')]);
    expect([fault(() => app.get(Top)), built]).toEqual(['NO_SCOPE Top > Work', []]);
    expect(app.createScope().get(Top)).toBeInstanceOf(Top);
    expect(fault(() => app.get(Top))).toBe('NO_SCOPE Top > Work');
  });

  it("refuses a kind's service in a plain scope, a child and a scope of another kind", () => {
    const Reply = service('Reply', Request);
    for (const asked of [app, app.createScope(), app.createChild([]), app.createScope(Session, { user: 'ann' })]) {
      expect(fault(() => asked.get(Reply))).toBe('NO_SCOPE Reply');
    }
  });

  it('refuses an input, optional or not', () => {
    expect(fault(() => app.get(User))).toBe('NO_SCOPE User');
    expect(fault(() => app.createScope().get(optional(User)))).toBe('NO_SCOPE User');
  });

  it('refuses to open a kind outside the kind it is declared within', () => {
    expect(fault(() => app.createScope(Request))).toBe('NO_SCOPE');
    expect(fault(() => app.createScope().createScope(Request))).toBe('NO_SCOPE');
    const below = app.createScope(Session, { user: 'ann' }).createChild([]).createScope();
    expect(below.createScope(Request).get(User)).toBe('ann');
  });
});
