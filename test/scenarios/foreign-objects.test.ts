import { bind, Container, defineAspect, Inject, Injectable, intercept, PostConstruct } from 'tenon-di';
import { provider, token, wrap, type Provider } from 'tenon-di';
import { expect, test } from 'vitest';

test('marked methods are timed, on a supplied instance too', () => {
  let now = 0;
  const timings: string[] = [];
  const Timed = defineAspect<string>('Timed');
  class Oven {
    #baked = 0;
    @Timed('baking')
    bake(minutes: number) {
      now += minutes;
      return ++this.#baked;
    }
    clean() {
      now += 5;
    }
  }
  const Spare = token<Oven>('Spare');
  const spare = new Oven();
  const app = new Container([
    Oven,
    bind(Spare).toValue(spare),
    intercept(Timed, [], (call) => {
      const start = now;
      const result = call.proceed();
      timings.push(`${call.options} ${now - start}`);
      return result;
    }),
  ]);

  expect([app.get(Oven).bake(20), app.get(Spare).bake(30), spare.bake(40)]).toEqual([1, 1, 2]);
  app.get(Oven).clean();
  expect(timings).toEqual(['baking 20', 'baking 30']);
});

test('one base class injects all the subclasses that a framework creates', () => {
  const [Theme, User] = [token<string>('Theme'), token<string>('User')];
  const app = new Container([bind(Theme).toValue('dark'), bind(User).toValue('ada')]);
  abstract class View {
    @Inject(Theme) theme!: string;
    attached() {
      app.injectInto(this);
    }
  }
  class Profile extends View {
    @Inject(User) user!: string;
  }
  class About extends View {}

  const views = [new Profile(), new About()];
  for (const view of views) view.attached();

  expect(views.map((view) => ({ ...view }))).toEqual([{ theme: 'dark', user: 'ada' }, { theme: 'dark' }]);
});

test('fields and methods are injected in a known order, and a provider keeps a changing value current', () => {
  const steps: string[] = [];
  let selected = 'first';
  const Selection = token<string>('Selection');
  class Panel {
    @Inject()
    setUpPanel(@Inject(Selection) _selection: string) {
      steps.push(`base method sees ${Object.keys(this)}`);
    }
    @Inject(Selection) initial!: string;
  }
  @Injectable({ lifetime: 'singleton', deps: [] })
  class Inspector extends Panel {
    @PostConstruct()
    ready() {
      steps.push('ready');
    }
    @Inject()
    setUpInspector(@Inject(Selection) _selection: string) {
      steps.push(`subclass method sees ${Object.keys(this)}`);
    }
    @Inject(provider(Selection)) selection!: Provider<string>;
  }
  const inspector = new Container([bind(Selection).toFactory([], () => selected)]).get(Inspector);
  selected = 'second';

  expect(steps).toEqual(['base method sees initial', 'subclass method sees initial,selection', 'ready']);
  expect([inspector.initial, inspector.selection.get()]).toEqual(['first', 'second']);
});

test("a library's class is put behind the app's own interface, and gains behaviour", () => {
  class SmtpClient {
    transmit(envelope: { to: string }) {
      return `sent to ${envelope.to}`;
    }
  }
  const Mailer = token<{ send(to: string): string }>('Mailer');
  const Domain = token<string>('Domain');
  const adapter = [
    SmtpClient,
    bind(Mailer).toFactory([SmtpClient], (smtp) => ({ send: (to) => smtp.transmit({ to }) })),
  ];
  const qualified = [
    bind(Domain).toValue('example.com'),
    wrap(Mailer, [Domain], (inner, domain) => ({ send: (to) => inner.send(`${to}@${domain}`) })),
  ];

  expect(new Container(adapter).get(Mailer).send('ada')).toBe('sent to ada');
  expect(new Container([...adapter, ...qualified]).get(Mailer).send('ada')).toBe('sent to ada@example.com');
});
