import { describe, expect, it } from 'vitest';
import { all, bind, byName, Container, contribute, factory, Inject, Injectable, lazy, lazyProxy } from 'tenon-di';
import { named, owned, provider, token, wrap } from 'tenon-di';
import { journal, service, settle, type ServiceClass } from './support.js';

const [A, B] = ['A', 'B'].map((name) => token<any>(name));

describe('the order of disposal', () => {
  it('is the reverse of creation for unrelated services', async () => {
    const { closed, resource } = journal();
    const [One, Two, Three] = ['One', 'Two', 'Three'].map((name) => resource(name, 'singleton'));
    const app = new Container([One, Two, Three]);
    for (const each of [Two, Three, One]) app.get(each);
    await app.dispose();
    expect(closed).toEqual(['One', 'Three', 'Two']);
  });

  it('has children first, the deepest and the newest before the others', async () => {
    const { closed, resource } = journal();
    const app = new Container();
    const older = app.createScope();
    older.get(resource('Older'));
    const newer = app.createChild([]);
    const deep = newer.createScope().createScope();
    deep.get(resource('Deep'));
    newer.get(resource('Newer'));
    app.get(resource('Root', 'singleton'));
    await app.dispose();
    expect(closed).toEqual(['Deep', 'Newer', 'Older', 'Root']);
  });

  it.each([
    ['lazy', lazy, (handle: any) => handle.get()],
    ['provider', provider, (handle: any) => handle.get()],
    ['lazyProxy', lazyProxy, (proxy: any) => proxy.args],
  ] as [string, any, any][])('has a service before one that it built later through %s', async (_, handle, force) => {
    for (const lifetime of ['singleton', 'scoped'] as const) {
      const { closed, resource } = journal();
      const Holder = resource('Holder', lifetime, [handle(resource('Late', lifetime, [resource('Part')]))]);
      const app = new Container();
      force(app.createScope().get(Holder).args[0]);
      await app.dispose();
      expect(closed).toEqual(['Holder', 'Late', 'Part']);
    }
  });

  it('follows a lazy edge that was never used, and edges through services with nothing to dispose', async () => {
    const { closed, resource } = journal();
    const Late = resource('Late', 'singleton');
    const Between = service('Between', 'singleton', [lazy(A)]);
    const app = new Container([bind(A).toAlias(Late)]);
    app.get(resource('Holder', 'singleton', [Between]));
    app.get(Late);
    app.get(resource('Unrelated', 'singleton'));
    await app.dispose();
    expect(closed).toEqual(['Unrelated', 'Holder', 'Late']);
  });

  it('follows byName, collections and wraps', async () => {
    const { closed, resource } = journal();
    const app = new Container([
      bind(named(A, 'one')).toClass(resource('Named', 'singleton')),
      contribute(B).toClass(resource('Listed'), { lifetime: 'singleton' }),
      wrap(B, [], (inner) => ({ inner })),
    ]);
    const [choices, list] = app.get(resource('Holder', 'singleton', [byName(A), lazy(all(B))])).args;
    choices.get('one').get();
    list.get();
    await app.dispose();
    expect(closed).toEqual(['Holder', 'Listed', 'Named']);
  });

  it("has a scoped service before its factory's products", async () => {
    const { closed, resource } = journal();
    const scope = new Container().createScope();
    scope.get(resource('Desk', 'scoped', [factory(resource('Ticket'))])).args[0]();
    await scope.dispose();
    expect(closed).toEqual(['Desk', 'Ticket']);
  });

  it('has a service before those in its fields', async () => {
    const { closed, resource } = journal();
    @Injectable({ lifetime: 'singleton' })
    class Page {
      @Inject(resource('Db', 'singleton')) db: unknown;
      dispose() {
        closed.push('Page');
      }
    }
    const app = new Container();
    app.get(Page);
    await app.dispose();
    expect(closed).toEqual(['Page', 'Db']);
  });

  it('has a service before a supplied value that it uses', async () => {
    const { closed, resource } = journal();
    const app = new Container([bind(A).toValue({}, { dispose: () => closed.push('value') })]);
    app.get(resource('Holder', 'singleton', [lazy(A)])).args[0].get();
    await app.dispose();
    expect(closed).toEqual(['Holder', 'value']);
  });

  it('is the reverse of creation within a cycle, which as a whole goes before what it needs', async () => {
    const { closed, resource } = journal();
    const Hen: ServiceClass = resource('Hen', 'singleton', [lazy(() => Egg), lazy(resource('Barn', 'singleton'))]);
    const Egg = resource('Egg', 'singleton', [Hen]);
    const app = new Container();
    const [egg, barn] = app.get(resource('Farm', 'singleton', [Hen])).args[0].args;
    egg.get();
    barn.get();
    await app.dispose();
    expect(closed).toEqual(['Farm', 'Egg', 'Hen', 'Barn']);
  });

  it('has an owned scope after its holder and before what it uses', async () => {
    const { closed, resource } = journal();
    const Job = resource('Job', 'scoped', [resource('Db', 'singleton')]);
    const app = new Container();
    app.get(resource('Holder', 'singleton', [owned(Job)]));
    app.createScope().get(resource('Child'));
    await app.dispose();
    expect(closed).toEqual(['Child', 'Holder', 'Job', 'Db']);
  });

  it('does the same for scopes that a provider opened later', async () => {
    const { closed, resource } = journal();
    const Job = resource('Job', 'scoped', [resource('Db', 'singleton')]);
    const app = new Container();
    const [jobs] = app.get(resource('Holder', 'singleton', [provider(owned(Job))])).args;
    jobs.get();
    jobs.get();
    await app.dispose();
    expect(closed).toEqual(['Holder', 'Job', 'Job', 'Db']);
  });

  it('lets the holder dispose its owned scope from its own disposer', async () => {
    const { closed, resource } = journal();
    const dispose = async (job: any) => {
      await job.held.dispose();
      closed.push('Holder');
    };
    const holder = bind(A).toFactory([owned(resource('Job'))], (held) => ({ held }), {
      lifetime: 'singleton',
      dispose,
    });
    const app = new Container([holder]);
    app.get(A);
    await app.dispose();
    expect(closed).toEqual(['Job', 'Holder']);
  });

  it('runs one disposer at a time, across children too', async () => {
    const log: string[] = [];
    let made = 0;
    const dispose = async (id: number) => {
      log.push(`+${id}`);
      await settle();
      log.push(`-${id}`);
    };
    const app = new Container([bind(A).toFactory([], () => ++made, { dispose })]);
    app.get(service('Root', 'singleton', [A, A]));
    app.createScope().get(A);
    app.createScope().get(A);
    await app.dispose();
    expect(log.join(' ')).toBe('+4 -4 +3 -3 +2 -2 +1 -1');
  });

  it('has an async consumer before its dependencies, whichever finished first', async () => {
    const { closed, handle, resource } = journal();
    const scope = new Container([
      bind(A).toAsyncFactory([], () => settle().then(() => handle('slow'))),
      bind(B).toAsyncFactory([], async () => handle('quick')),
    ]).createScope();
    await scope.getAsync(resource('Top', 'scoped', [A, B]));
    await scope.dispose();
    expect(closed).toEqual(['Top', 'slow', 'quick']);
  });
});
