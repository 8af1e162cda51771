import {
  bind,
  Container,
  defineModule,
  defineScope,
  Inject,
  Injectable,
  named,
  owned,
  provider,
  token,
} from 'tenon-di';
import type { Owned, Provider } from 'tenon-di';
import { expect, test } from 'vitest';
import { Registry } from './fixtures/registry.js';

test('app, session and request each have their own shared state', () => {
  const Session = defineScope('session');
  const Request = defineScope('request', {}, { within: Session });
  @Injectable({ lifetime: 'singleton' })
  class Stock {}
  @Injectable({ lifetime: Session })
  class Cart {}
  @Injectable({ lifetime: Request })
  class Form {}
  const app = new Container([Session, Request]);
  const [ada, ben] = [app.createScope(Session), app.createScope(Session)];
  const requests = [ada, ada, ben].map((session) => session.createScope(Request));

  /** Numbers the instances that the three requests see, by first appearance. */
  const sharing = (key: new () => object) => {
    const seen = requests.map((request) => request.get(key));
    return requests.map((request) => seen.indexOf(request.get(key)));
  };
  expect([Stock, Cart, Form].map(sharing)).toEqual([
    [0, 0, 0],
    [0, 0, 2],
    [0, 1, 2],
  ]);
});

test("a parrot from the parent speaks with the child's printer", () => {
  const Printer = token<(text: string) => string>('Printer');
  @Injectable()
  class Parrot {
    constructor(@Inject(Printer) private readonly print: (text: string) => string) {}
    speak() {
      return this.print('Hello');
    }
  }
  const parent = new Container([Parrot, bind(Printer).toValue((text) => text)]);
  const child = parent.createChild([bind(Printer).toValue((text) => text.toUpperCase())]);

  expect([parent, child, parent].map((each) => each.get(Parrot).speak())).toEqual(['Hello', 'HELLO', 'Hello']);
});

test('each new thing has its own set of helpers, which is released with it', async () => {
  @Injectable({ lifetime: 'scoped' })
  class History {
    releases = 0;
    dispose() {
      this.releases++;
    }
  }
  @Injectable()
  class Toolbar {
    constructor(readonly history: History) {}
  }
  @Injectable()
  class Tab {
    constructor(
      readonly history: History,
      readonly toolbar: Toolbar,
    ) {}
  }
  @Injectable({ lifetime: 'singleton' })
  class Browser {
    constructor(@Inject(provider(owned(Tab))) readonly tabs: Provider<Owned<Tab>>) {}
  }
  const app = new Container();
  const tabs = [app.get(Browser).tabs.get(), app.get(Browser).tabs.get()];
  const histories = tabs.map(({ value }) => value.history);
  expect(tabs[0].value.toolbar.history).toBe(histories[0]);

  await tabs[0].dispose();
  expect(histories.map(({ releases }) => releases)).toEqual([1, 0]);
  await app.dispose();
  expect(histories.map(({ releases }) => releases)).toEqual([1, 1]);
});

test('features are loaded on demand, run their start-up code and find each other', async () => {
  @Injectable({ lifetime: 'singleton' })
  class Help {
    constructor(private readonly registry: Registry) {
      registry.features.set('help', this);
    }
    describe() {
      return `help on ${this.registry.features.get('search')?.describe() ?? 'nothing'}`;
    }
  }
  const app = new Container();
  await app.createChild([bind(Help).toSelf({ eager: true })]).start();
  const help = app.get(Registry).features.get('help')!;

  const search = app.createChild([(await import('./fixtures/search-feature.js')).default]);
  expect(help.describe()).toBe('help on nothing');
  await search.start();
  expect(help.describe()).toBe('help on search');
  await search.dispose();
  expect(help.describe()).toBe('help on nothing');
});

test('sub-applications share a core and keep their own copies of the rest', () => {
  const Title = token<string>('Title');
  @Injectable({ lifetime: 'singleton' })
  class Core {}
  @Injectable({ lifetime: 'singleton' })
  class Settings {
    constructor(@Inject(Title) readonly title: string) {}
  }
  @Injectable({ lifetime: 'singleton' })
  class Site {
    constructor(
      readonly core: Core,
      readonly settings: Settings,
    ) {}
  }
  const site = (name: string) =>
    defineModule(name, [bind(Title).toValue(name), Settings, bind(named(Site, name)).toClass(Site)], {
      exports: [named(Site, name)],
    });
  const app = new Container([site('blog'), site('wiki')]);
  app.verify();
  const [blog, wiki] = ['blog', 'wiki'].map((name) => app.get(named(Site, name)));

  expect([blog.settings.title, wiki.settings.title]).toEqual(['blog', 'wiki']);
  expect(blog.core).toBe(wiki.core);
  expect(app.has(Title)).toBe(false);
});
