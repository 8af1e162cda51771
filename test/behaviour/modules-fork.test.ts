import { describe, expect, it } from 'vitest';
import { all, bind, bindDefault, Container, contribute, defineModule, defineScope, token, wrap } from 'tenon-di';
import { fault, journal, service } from './support.js';

const Gateway = token<any>('Gateway');
const [real, fake] = [bind(Gateway).toValue('real'), bind(Gateway).toValue('fake')];

describe('fork', () => {
  it('is a new root with the same bindings and no instances', () => {
    const Db = service('Db', 'singleton', [Gateway]);
    const app = new Container([real]);
    const before = app.get(Db);
    const copy = app.fork();
    expect(copy.get(Db)).not.toBe(before);
    expect(copy.get(Db).args).toEqual(['real']);
    expect(fault(() => copy.get(service('Work', 'scoped')))).toBe('NO_SCOPE Work');
  });

  it('lets a replacement reach singletons, and leaves the original alone', () => {
    const Checkout = service('Checkout', 'singleton', [Gateway]);
    const app = new Container([defineModule('payments', [real])]);
    expect(app.fork([fake]).get(Checkout).args).toEqual(['fake']);
    expect(app.get(Checkout).args).toEqual(['real']);
  });

  it('replaces a key in every private module that binds it, and keeps it private', () => {
    const part = (name: string) =>
      defineModule(name, [bind(Gateway).toValue(name), bind(name).toAlias(Gateway)], { exports: [name] });
    const copy = new Container([part('left'), part('right')]).fork([fake]);
    expect([copy.get('left'), copy.get('right'), copy.has(Gateway)]).toEqual(['fake', 'fake', false]);
  });

  it('replaces an export, a default, and the class behind a toClass', () => {
    const Stripe = service('Stripe');
    expect(new Container([defineModule('m', [real], { exports: [Gateway] })]).fork([fake]).get(Gateway)).toBe('fake');
    expect(new Container([bindDefault(Gateway).toValue('default')]).fork([fake]).get(Gateway)).toBe('fake');
    const hidden = defineModule('m', [bind(Gateway).toClass(Stripe)], { exports: [Gateway] });
    const stub = { args: ['stub'] };
    expect(new Container([hidden]).fork([bind(Stripe).toValue(stub)]).get(Gateway)).toBe(stub);
  });

  it('adds a key that was unbound, and replaces an unlisted @Injectable class', () => {
    const Db = service('Db');
    const copy = new Container().fork([fake, bind(Db).toValue({ args: ['stub'] })]);
    expect([copy.get(Gateway), copy.get(Db).args]).toEqual(['fake', ['stub']]);
  });

  it('takes modules and bare classes as replacements', () => {
    const Db = service('Db');
    const copy = new Container([real, bind(Db).toValue({ args: ['stub'] })]).fork([defineModule('test', [fake, Db])]);
    expect([copy.get(Gateway), copy.get(Db).args]).toEqual(['fake', []]);
  });

  it('takes a private module as a replacement, which keeps its own view', () => {
    const test = defineModule('test', [bind('x').toValue('hidden'), bind(Gateway).toAlias('x')], {
      exports: [Gateway],
    });
    const copy = new Container([real, bind('x').toValue('outside')]).fork([test]);
    expect([copy.get(Gateway), copy.get('x')]).toEqual(['hidden', 'outside']);
  });

  it('keeps contributions and wraps, and adds new ones after them', () => {
    const app = new Container([real, contribute(Gateway).toValue('one'), wrap(Gateway, [], (inner) => `${inner}+a`)]);
    const copy = app.fork([fake, contribute(Gateway).toValue('two'), wrap(Gateway, [], (inner) => `${inner}+b`)]);
    expect(copy.get(all(Gateway))).toEqual(['fake+a+b', 'one+a+b', 'two+a+b']);
  });

  it('can be forked again, and the later replacement wins', () => {
    const first = new Container([real]).fork([fake, bind('added').toValue(1)]);
    const second = first.fork([bind(Gateway).toValue('newer')]);
    expect([first.fork().get(Gateway), second.get(Gateway), second.get('added')]).toEqual(['fake', 'newer', 1]);
  });

  it("merges a child's chain into one root, the child's bindings winning", () => {
    const Checkout = service('Checkout', 'singleton', [Gateway, 'parent', all('list')]);
    const app = new Container([real, Checkout, bind('parent').toValue(1), contribute('list').toValue('a')]);
    const child = app.createChild([fake, contribute('list').toValue('b')]);
    expect(child.createScope().fork().get(Checkout).args).toEqual(['fake', 1, ['a', 'b']]);
  });

  it('keeps scope kinds but not the inputs of an open scope', () => {
    const Job = defineScope('job', { gateway: Gateway });
    const copy = new Container([Job]).createScope(Job, { gateway: 'first' }).fork();
    expect(fault(() => copy.get(Gateway))).toBe('NO_SCOPE Gateway');
    expect(copy.createScope(Job, { gateway: 'second' }).get(Gateway)).toBe('second');
  });

  describe.each([
    ['an undecorated', class Stripe {}],
    ['an @Injectable', service('Stripe')],
  ])('with %s class that a module exports and binds through toClass alone', (_, Stripe) => {
    const payments = defineModule('payments', [bind(Gateway).toClass(Stripe)], { exports: [Gateway, Stripe] });

    it('keeps the class when the alias is replaced', () => {
      const copy = new Container([payments]).fork([fake]);
      expect([copy.get(Gateway), copy.get(Stripe).constructor]).toEqual(['fake', Stripe]);
    });

    it('replaces both, at once or in turn', () => {
      const [app, stub] = [new Container([payments]), bind<any>(Stripe).toValue('stub')];
      for (const copy of [app.fork([fake, stub]), app.fork([fake]).fork([stub]), app.fork([stub]).fork([fake])]) {
        expect([copy.get(Gateway), copy.get(Stripe)]).toEqual(['fake', 'stub']);
      }
    });
  });

  it.each([undefined, [Gateway]])(
    'leaves idle the wrap of a class that goes with its alias (exports: %j)',
    (exports) => {
      class Stripe {}
      const parts = [bindDefault(Gateway).toClass(Stripe), wrap(Stripe, [], (inner) => ({ inner }))];
      const payments = defineModule('payments', parts, { exports });
      expect(new Container([payments]).get(Gateway)).toEqual({ inner: new Stripe() });
      for (const app of [new Container([payments]).fork([fake]), new Container([payments, fake])]) {
        app.verify();
        expect([app.get(Gateway), app.has(Stripe)]).toEqual(['fake', false]);
      }
    },
  );

  it("does not take another module's alias as something to wrap", () => {
    class Stripe {}
    const app = new Container([defineModule('payments', [bind(Gateway).toClass(Stripe)], { exports: [Gateway] })]);
    expect(fault(() => app.fork([wrap(Stripe, [], (inner) => inner)]))).toBe('MISSING_BINDING Stripe');
  });

  it('lives and ends on its own', async () => {
    const { closed, resource } = journal();
    const Db = resource('Db', 'singleton');
    const app = new Container();
    const copy = app.fork();
    copy.get(Db);
    await app.dispose();
    expect([copy.disposed, closed]).toEqual([false, []]);
    await copy.dispose();
    expect(closed).toEqual(['Db']);
  });

  it('neither checks, starts nor disposes what was replaced', async () => {
    const { built, closed, resource } = journal();
    const app = new Container([
      bind(Gateway).toClass(resource('Stripe', 'singleton', ['missing']), { eager: true }),
      bind('pool').toValue({}, { dispose: () => closed.push('pool') }),
    ]);
    const copy = app.fork([fake, bind('pool').toValue(0)]);
    await copy.start();
    await copy.dispose();
    expect([built, closed]).toEqual([[], []]);
  });
});
