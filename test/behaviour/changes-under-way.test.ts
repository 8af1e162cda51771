// Changes that are made while a service is being built, or after a handle has been injected.
import { describe, expect, it, vi } from 'vitest';
import {
  all,
  assisted,
  bind,
  byName,
  Container,
  contribute,
  factory,
  lazy,
  named,
  provider,
  type Part,
} from 'tenon-di';
import { asyncFault, fault, gate, journal, service } from './support.js';

const setting = (value: unknown) => bind('setting').toValue(value);
const broken = bind('setting').toAlias('missing');

/** A container in which building 'changer' applies the replacements. */
function changingTo(replacements: Part[], ...parts: Part[]) {
  const app: Container = new Container([
    setting('old'),
    bind('changer').toFactory([], () => app.replace(replacements)),
    ...parts,
  ]);
  return app;
}

describe('when building one dependency replaces a later one', () => {
  it.each([1, 2, 3, 4, 5, 6])('the consumer gets the new service in each of %d more parameters', (count) => {
    const Top = service('Top', 'transient', ['changer', ...Array(count).fill('setting')]);
    expect(
      changingTo([setting('new')])
        .get(Top)
        .args.slice(1),
    ).toEqual(Array(count).fill('new'));
  });

  it('a product still gets the arguments of its factory', () => {
    const Product = service('Product', 'transient', ['changer', assisted(), 'setting']);
    const make = changingTo([setting('new')]).get(factory(Product)) as any;
    expect(make('given').args.slice(1)).toEqual(['given', 'new']);
  });

  it('a fault in the replacement is reported with its whole path', () => {
    const Top = service('Top', 'transient', ['changer', 'setting']);
    expect(fault(() => changingTo([broken]).get(Top))).toBe('MISSING_BINDING Top > setting > missing');
  });

  it('so is a fault in a later item of a list', () => {
    const app = changingTo(
      [broken],
      contribute('steps').toAlias('changer'),
      contribute('steps').toFactory(['setting'], String),
    );
    const Top = service('Top', 'transient', [all('steps')]);
    expect(fault(() => app.get(Top))).toBe('MISSING_BINDING Top > steps > setting > missing');
  });

  it('an async replacement is refused, and not begun, if the consumer did not expect to wait', async () => {
    const connect = vi.fn(async () => 'new');
    const app = changingTo(
      [bind('setting').toAsyncFactory([], connect)],
      bind('slow').toAsyncFactory([], async () => 0),
    );
    const Top = service('Top', 'transient', ['slow', service('Branch', 'transient', ['changer', 'setting'])]);
    expect(await asyncFault(app.getAsync(Top))).toBe('ASYNC_REQUIRED Top > Branch > setting');
    expect(connect).not.toHaveBeenCalled();
  });

  it("a transient of the root is still the caller's", async () => {
    const { closed, resource } = journal();
    const app = changingTo([bind('setting').toClass(resource('File'))]);
    app.get(service('Top', 'transient', ['changer', 'setting']));
    await app.dispose();
    expect(closed).toEqual([]);
  });
});

it("finishes a child's creation with the factory that it began with, however often that is replaced meanwhile", async () => {
  const slow = gate<string>();
  const version = (name: string) => bind('client').toFactory(['slow'], (url) => `${name} of ${url}`);
  const child = new Container([bind('slow').toAsyncFactory([], () => slow.promise)]).createChild([version('v0')]);
  child.replace([version('v1')]);
  child.replace([version('v2')]);
  const second = child.getAsync('client');
  child.replace([version('v3')]);
  child.replace([version('v4')]);
  slow.open('db');
  expect([await second, await child.getAsync('client')]).toEqual(['v2 of db', 'v4 of db']);
});

describe('a handle that was injected before a change', () => {
  it('leads each name of byName() to what that name is bound to now', () => {
    const pay = (name: string, by: string) => bind(named('pay', name)).toValue(by);
    const app = new Container([pay('card', 'old card'), pay('cash', 'old cash')]);
    const ways = app.get(byName('pay'));
    app.replace([pay('cash', 'new cash')]);
    expect([...ways.values()].map((way) => way.get())).toEqual(['old card', 'new cash']);
  });

  it('provides the longer list', () => {
    const app = new Container([contribute('steps').toValue(1)]);
    const steps = app.get(provider(all('steps')));
    app.add([contribute('steps').toValue(2)]);
    expect(steps.get()).toEqual([1, 2]);
  });

  it('reports a fault that the change has brought, from getAsync() as a rejection', async () => {
    const app = new Container([setting('old')]);
    const handle = app.get(provider('setting'));
    app.replace([broken]);
    expect(fault(() => handle.get())).toBe('MISSING_BINDING setting > missing');
    expect(await asyncFault(handle.getAsync())).toBe('MISSING_BINDING setting > missing');
  });

  it('reports that its scope is disposed, in place of that fault', async () => {
    const app = new Container([setting('old')]);
    const scope = app.createScope();
    const handle = scope.get(provider('setting'));
    app.replace([broken]);
    await scope.dispose();
    expect(fault(() => handle.get())).toBe('DISPOSED setting');
  });

  it('gives a disposer the scoped service that the change has brought', async () => {
    const app = new Container([setting('old')]);
    const scope = app.createScope();
    let seen: unknown;
    const Closer = service('Closer', 'scoped', [provider('setting')]);
    Closer.prototype.dispose = function () {
      seen = this.args[0].get();
    };
    scope.get(Closer);
    app.replace([bind('setting').toFactory([], () => 'new', { lifetime: 'scoped' })]);
    scope.get('setting');
    await scope.dispose();
    expect(seen).toBe('new');
  });
});

describe("a singleton's lazy that is being forced", () => {
  function forcing() {
    const slow = gate<string>();
    const app = new Container([bind('setting').toAsyncFactory([], () => slow.promise)]);
    const handle = app.get(service('Holder', 'singleton', [lazy('setting')])).args[0];
    return { app, slow, handle, forced: handle.getAsync() as Promise<string> };
  }

  it('holds its service already', async () => {
    const { app, slow, forced } = forcing();
    expect(fault(() => app.replace([setting('new')]))).toBe('STALE_SINGLETON Holder > setting');
    slow.open('old');
    expect(await forced).toBe('old');
  });

  it('holds nothing once that has failed', async () => {
    const { app, slow, handle, forced } = forcing();
    slow.fail(new Error('down'));
    expect(await asyncFault(forced)).toBe('CREATION_FAILED setting');
    app.replace([setting('new')]);
    expect(handle.get()).toBe('new');
  });

  it('no longer answers for what it failed to build, once it has built the replacement', async () => {
    const app = new Container([bind('setting').toFactory(['url'], () => JSON.parse('{')), bind('url').toValue(1)]);
    const handle = app.get(service('Holder', 'singleton', [lazy('setting')])).args[0];
    expect(fault(() => handle.get())).toBe('CREATION_FAILED setting');
    app.replace([setting('new')]);
    expect(handle.get()).toBe('new');
    app.replace([bind('url').toValue(2)]);
    expect(app.get('url')).toBe(2);
  });
});
