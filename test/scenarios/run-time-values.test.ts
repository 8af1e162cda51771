import { assisted, Assisted, bind, Container, defineScope, factory, Inject, Injectable } from 'tenon-di';
import { intercept, token, value, type Factory, type Token } from 'tenon-di';
import { expect, test } from 'vitest';
import { failure } from '../support/failure.js';

@Injectable({ lifetime: 'singleton' })
class Dog {}

test('a walk gets its dog from the container and its flag from the caller', () => {
  @Injectable()
  class Walk {
    constructor(
      readonly dog: Dog,
      @Assisted() readonly onLeash: Assisted<boolean>,
    ) {}
  }
  @Injectable()
  class Walker {
    constructor(@Inject(factory(Walk)) readonly newWalk: Factory<typeof Walk>) {}
  }
  const app = new Container();
  const walks = [true, false].map((onLeash) => app.get(Walker).newWalk(onLeash));

  expect(walks.map(({ onLeash }) => onLeash)).toEqual([true, false]);
  for (const { dog } of walks) expect(dog).toBe(app.get(Dog));
  expect(failure(() => app.get(Walk)).message).toContain('factory(Walk)');
});

test("a library's class gets a factory too, and its methods are still intercepted", () => {
  class Hike {
    constructor(
      readonly miles: number,
      readonly dog: Dog,
    ) {}
    go(pace: string) {
      return `${this.miles} miles, ${pace}`;
    }
    rest() {
      return 'resting';
    }
  }
  const app = new Container([
    intercept({ of: Hike, methods: ['go'] }, [], (call) => `${String(call.method)}: ${call.proceed()}`),
  ]);
  const hike = app.get(factory(Hike, [assisted(), Dog]))(3);

  expect(hike).toBeInstanceOf(Hike);
  expect(hike.dog).toBe(app.get(Dog));
  expect([hike.go('briskly'), hike.rest()]).toEqual(['go: 3 miles, briskly', 'resting']);
});

test('a scope input reaches a service ten levels down, and the levels between know nothing of it', () => {
  const Tenant = token<string>('Tenant');
  const Job = defineScope('job', { tenant: Tenant });
  const levels = Array.from({ length: 10 }, (_, depth): Token<string> => token(`Level${depth}`));
  const app = new Container([
    Job,
    ...levels.map((level, depth) => bind(level).toFactory([levels[depth + 1] ?? Tenant], (below) => `>${below}`)),
  ]);
  const [north, south] = ['north', 'south'].map((tenant) => app.createScope(Job, { tenant }));

  expect([south.get(levels[0]), north.get(levels[0])]).toEqual(['>>>>>>>>>>south', '>>>>>>>>>>north']);
});

test('a shared service is built once the late object that it needs exists', () => {
  class Canvas {}
  const Mounted = defineScope('mounted', { canvas: Canvas });
  @Injectable({ lifetime: Mounted })
  class Renderer {
    constructor(readonly canvas: Canvas) {}
  }
  const app = new Container([Mounted, Renderer]);
  app.verify();
  expect(failure(() => app.get(Renderer)).code).toBe('NO_SCOPE');

  const canvas = new Canvas();
  const mounted = app.createScope(Mounted, { canvas });
  expect(mounted.get(Renderer).canvas).toBe(canvas);
  expect(mounted.createScope().get(Renderer)).toBe(mounted.get(Renderer));
});

test('one constructor parameter is a constant and the others are injected', () => {
  class Kennel {
    constructor(
      readonly dog: Dog,
      readonly size: string,
    ) {}
  }
  const app = new Container([bind(Kennel).toSelf({ deps: [Dog, value('large')] })]);

  expect(app.get(Kennel).size).toBe('large');
  expect(app.get(Kennel).dog).toBe(app.get(Dog));
});

test('a singleton map over a factory gives one shared instance for each run-time key', () => {
  @Injectable()
  class Channel {
    constructor(
      @Assisted() readonly topic: Assisted<string>,
      readonly dog: Dog,
    ) {}
  }
  @Injectable({ lifetime: 'singleton' })
  class Channels {
    readonly #open = new Map<string, Channel>();
    constructor(@Inject(factory(Channel)) private readonly create: Factory<typeof Channel>) {}
    of(topic: string) {
      if (!this.#open.has(topic)) this.#open.set(topic, this.create(topic));
      return this.#open.get(topic)!;
    }
  }
  const app = new Container();
  const scope = app.createScope();
  const news = scope.get(Channels).of('news');
  scope[Symbol.dispose]();

  expect(app.get(Channels).of('news')).toBe(news);
  expect([news.topic, app.get(Channels).of('sport').topic]).toEqual(['news', 'sport']);
  expect(news.dog).toBe(app.get(Dog));
});
