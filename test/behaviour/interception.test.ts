import { describe, expect, it } from 'vitest';
import {
  all,
  bind,
  Container,
  defineAspect,
  defineModule,
  Injectable,
  intercept,
  PostConstruct,
  token,
} from 'tenon-di';
import { type Call } from 'tenon-di';
import { failure, fault, journal, problems, raise, service } from './support.js';

const Traced = defineAspect('Traced');
const Tagged = defineAspect<string>('Tagged');
const trace = (name = 'traced') => intercept(Traced, [], (call) => `${name}(${call.proceed()})`);
const tagging = intercept(Tagged, [], (call) => `${call.options}(${call.proceed()})`);
const Key = token<any>('Key');

@Injectable()
class Greeter {
  #word = 'hi';
  get word() {
    return this.#word;
  }
  set word(word: string) {
    this.#word = word;
  }
  @Traced() greet(...names: string[]) {
    return [this.#word, ...names].join(' ');
  }
  plain() {
    return this.#word;
  }
  viaSelf() {
    return this.greet();
  }
}

describe('intercept', () => {
  it('runs around marked methods only, and keeps returns synchronous', () => {
    const greeter = new Container([trace()]).get(Greeter);
    expect([greeter.greet('ann'), greeter.plain(), Traced.name]).toEqual(['traced(hi ann)', 'hi', 'Traced']);
  });

  it('applies to an object given to injectInto, once however often it is given', () => {
    const app = new Container([trace()]);
    const greeter = new Greeter();
    expect(app.injectInto(app.injectInto(greeter))).toBe(greeter);
    expect(greeter.viaSelf()).toBe('traced(hi)');
    expect(fault(() => new Container().injectInto(new Greeter()))).toBe('MISSING_INTERCEPTOR Greeter');
  });

  it("never leaves one scope's interceptors on an object that a factory hands to many", () => {
    const pooled = new Greeter();
    const app = new Container([
      bind(Key).toFactory([], () => pooled, { lifetime: 'scoped' }),
      intercept(Traced, ['user'], (_call, user) => user),
    ]);
    const [ann, bob] = ['ann', 'bob'].map((user) => app.createChild([bind('user').toValue(user)]).get(Key));
    expect([ann.greet(), bob.greet(), bob.viaSelf(), pooled.greet()]).toEqual(['ann', 'bob', 'hi', 'hi']);
  });

  it('lets a factory pass along the proxy of a supplied value', () => {
    const passing = bind('first').toFactory([all(Key)], ([first]) => first);
    const app = new Container([trace(), bind(Key).toValue(new Greeter()), passing]);
    expect(app.get('first')).toBe(app.get(Key));
  });

  it('describes the call', () => {
    const calls: Call<void>[] = [];
    const greeter = new Container([intercept(Traced, [], (call) => calls.push(call))]).get(Greeter);
    greeter.greet('ann', 'bob');
    expect(calls).toMatchObject([{ method: 'greet', args: ['ann', 'bob'], options: undefined }]);
    expect(calls[0].target).toBe(greeter);
  });

  it('may change the arguments, proceed again, or not proceed', () => {
    const outer = intercept(Traced, [], (call) => [call.proceed(['bob']), call.proceed(), call.proceed([])]);
    const inner = intercept(Traced, [], (call) => (call.args.length ? call.proceed() : 'skipped'));
    expect(new Container([outer, inner]).get(Greeter).greet('ann')).toEqual(['hi bob', 'hi ann', 'skipped']);
  });

  it('may proceed after an await, with overlapping calls kept apart', async () => {
    const late = intercept(Traced, [], async (call) => (await null, call.proceed()));
    const greeter = new Container([late, trace()]).get(Greeter);
    expect(await Promise.all([greeter.greet('a'), greeter.greet('b')])).toEqual(['traced(hi a)', 'traced(hi b)']);
  });

  it('lets what a method throws reach its caller unchanged', () => {
    const cause = new RangeError('no');
    @Injectable()
    class Faulty {
      @Traced() run() {
        raise(cause);
      }
    }
    expect(() => new Container([trace()]).get(Faulty).run()).toThrow(cause);
  });

  it('has the first listed outermost, whatever the order of the marks', () => {
    @Injectable()
    class Both {
      @Traced() @Tagged('tag') one() {
        return 1;
      }
      @Tagged('other') @Traced() two() {
        return 2;
      }
    }
    const both = new Container([trace('a'), tagging, trace('b')]).get(Both);
    expect([both.one(), both.two()]).toEqual(['a(tag(b(1)))', 'a(other(b(2)))']);
  });

  it("has a parent's outside a child's, and keeps a child's from the parent's singletons", () => {
    const app = new Container([trace('parent'), bind(Key).toClass(Greeter, { lifetime: 'singleton' })]);
    const child = app.createChild([trace('child')]);
    const greetings = [child.get(Greeter), child.get(Key), app.get(Greeter)].map((each) => each.greet());
    expect(greetings).toEqual(['parent(child(hi))', 'parent(hi)', 'parent(hi)']);
  });

  it('of a private module applies to its own bindings only', () => {
    const hidden = defineModule('hidden', [bind(Key).toClass(Greeter), trace('inside')], { exports: [Key] });
    const app = new Container([trace('outside'), hidden]);
    expect([app.get(Key).greet(), app.get(Greeter).greet()]).toEqual(['outside(inside(hi))', 'outside(hi)']);
  });

  it("gets its dependencies from the intercepted service's container", () => {
    const Work = service('Work', 'scoped');
    const app = new Container([intercept(Traced, [Work, Container], (_call, ...args) => args)]);
    for (const scope of [app.createScope(), app.createScope()]) {
      const [work, container] = scope.get(Greeter).greet() as any;
      expect(work).toBe(scope.get(Work));
      expect(container).toBe(scope);
    }
  });

  it('has its dependencies checked as those of the service', () => {
    const needing = (dep: any) =>
      new Container([intercept(Traced, [dep], () => 0), bind(Greeter).toSelf({ lifetime: 'singleton' })]);
    expect(fault(() => needing(Key).get(Greeter))).toBe('MISSING_BINDING Greeter > intercept(Traced) > Key');
    expect(fault(() => needing(service('Work', 'scoped')).createScope().get(Greeter))).toBe(
      'CAPTIVE_DEPENDENCY Greeter > intercept(Traced) > Work',
    );
    expect(fault(() => needing(Greeter).get(Greeter))).toBe('CYCLE Greeter > intercept(Traced) > Greeter');
  });

  it('is refused with more parameters than the call and its dependencies', () => {
    expect(fault(() => intercept(Traced, [], ((_call: unknown, _extra: unknown) => 0) as any))).toBe(
      'INVALID_ARGUMENT',
    );
  });
});

describe('an instance that the container built', () => {
  it('keeps its class, keys and #private members, and has self-calls intercepted', () => {
    const greeter = new Container([trace()]).get(Greeter);
    expect([greeter instanceof Greeter, greeter.constructor, Object.keys(greeter)]).toEqual([true, Greeter, []]);
    expect([greeter.word, greeter.viaSelf()]).toEqual(['hi', 'traced(hi)']);
  });

  it('leaves the class and other containers alone', () => {
    const [a, b] = ['a', 'b'].map((name) => new Container([trace(name)]).get(Greeter));
    expect([a.greet(), b.greet(), new Greeter().greet()]).toEqual(['a(hi)', 'b(hi)', 'hi']);
  });

  it('is intercepted by the time its hooks run', () => {
    @Injectable()
    class Early extends Greeter {
      first = '';
      @PostConstruct() ready() {
        this.first = this.greet();
      }
    }
    expect(new Container([trace()]).get(Early).first).toBe('traced(hi)');
  });

  it('is intercepted once when an alias or a factory passes it along', () => {
    const app = new Container([trace(), bind(Key).toClass(Greeter), bind('passed').toFactory([Key], (it) => it)]);
    expect([app.get(Key).greet(), app.get<Greeter>('passed').greet()]).toEqual(['traced(hi)', 'traced(hi)']);
  });

  it('is intercepted even if it froze itself', () => {
    @Injectable()
    class Frozen extends Greeter {
      constructor() {
        super();
        Object.freeze(this);
      }
    }
    expect(new Container([trace()]).get(Frozen).greet()).toBe('traced(hi)');
  });
});

describe('objects from elsewhere', () => {
  it("intercepts a factory's result, sync or async, whatever its key", async () => {
    const app = new Container([
      trace(),
      bind(Key).toFactory([], () => new Greeter()),
      bind('late').toAsyncFactory([], async () => new Greeter()),
    ]);
    expect([app.get(Key).greet(), (await app.getAsync<Greeter>('late')).greet()]).toEqual(['traced(hi)', 'traced(hi)']);
  });

  it('does not pile up interceptors on an object that a factory returns again and again', () => {
    const shared = new Greeter();
    const app = new Container([trace(), bind(Key).toFactory([], () => shared)]);
    expect([app.get(Key).greet(), app.get(Key).greet()]).toEqual(['traced(hi)', 'traced(hi)']);
  });

  it('intercepts a supplied value without altering it', () => {
    const given = new Greeter();
    const app = new Container([trace(), bind(Key).toValue(given)]);
    const seen = app.get(Key);
    seen.word = 'yo';
    expect([seen.greet(), seen.plain(), seen.word, seen instanceof Greeter]).toEqual(['traced(yo)', 'yo', 'yo', true]);
    expect([given.greet(), Reflect.ownKeys(given)]).toEqual(['yo', []]);
    expect(app.createScope().get(Key)).toBe(seen);
  });

  it('intercepts a frozen value, and hands out an unmarked one as it is', () => {
    const plain = {};
    const app = new Container([trace(), bind(Key).toValue(Object.freeze(new Greeter())), bind('plain').toValue(plain)]);
    expect(app.get(Key).greet()).toBe('traced(hi)');
    expect(app.get('plain')).toBe(plain);
  });

  it('disposes an intercepted result once, and an intercepted value never', async () => {
    const { closed } = journal();
    class Link extends Greeter {
      dispose() {
        closed.push(this.word);
      }
    }
    const parts = [bind(Key).toFactory([], () => new Link()), bind('given').toValue(new Link())];
    const passing = [Key, 'given'].map((key, n) => bind(`passed${n}`).toFactory([key], (it) => it));
    const scope = new Container([trace(), ...parts, ...passing]).createScope();
    scope.get<Link>('passed0').word = 'made';
    scope.get<Link>('passed1').word = 'given';
    await scope.dispose();
    expect(closed).toEqual(['made']);
  });
});

describe('marks', () => {
  it('on a class cover every method, but no accessor, and yield to the options on a method', () => {
    const symbol = Symbol('symbol');
    @Injectable()
    @Tagged('class')
    class Every {
      get size() {
        return 0;
      }
      one() {
        return 1;
      }
      [symbol]() {
        return 2;
      }
      @Tagged('own') three() {
        return 3;
      }
    }
    const every = new Container([tagging]).get(Every);
    expect([every.size, every.one(), every[symbol](), every.three()]).toEqual([0, 'class(1)', 'class(2)', 'own(3)']);
    expect([every.constructor, String(every)]).toEqual([Every, '[object Object]']);
  });

  it('are inherited, and an override that calls super is intercepted once', () => {
    @Injectable()
    class Loud extends Greeter {
      override greet() {
        return `${super.greet()}!`;
      }
    }
    expect(new Container([trace()]).get(Loud).greet()).toBe('traced(hi!)');
  });

  it('without an interceptor are an error, for classes, values and factory results alike', () => {
    const app = new Container([tagging, Greeter, bind(Key).toValue(new Greeter())]);
    expect(fault(() => app.get(Greeter))).toBe('MISSING_INTERCEPTOR Greeter');
    expect(fault(() => app.get(Key))).toBe('MISSING_INTERCEPTOR Key');
    expect(problems(app)).toContain('MISSING_INTERCEPTOR Greeter');
    expect(fault(() => new Container([bind(Key).toFactory([], () => new Greeter())]).get(Key))).toBe(
      'MISSING_INTERCEPTOR Key',
    );
    expect(fault(() => new Container().createChild([bind(Key).toValue(new Greeter())]).get(Key))).toBe(
      'MISSING_INTERCEPTOR Key',
    );
  });

  it('are not served by another aspect of the same name', () => {
    const app = new Container([intercept(defineAspect('Traced'), [], () => 0)]);
    expect(fault(() => app.get(Greeter))).toBe('MISSING_INTERCEPTOR Greeter');
  });

  it.each([
    () => {
      class Static {
        @Traced() static run() {}
      }
      return Static;
    },
    () => {
      class Field {
        @Traced() run = () => {};
      }
      return Field;
    },
    () => {
      class Getter {
        @Traced() get run() {
          return 1;
        }
      }
      return Getter;
    },
  ])('are refused on what cannot be intercepted (%#)', (define) => {
    expect(fault(define)).toBe('INVALID_ARGUMENT');
  });
});

describe('a class that cannot be decorated', () => {
  class Client {
    send() {
      return 'sent';
    }
    close() {
      return 'closed';
    }
  }
  const sending = intercept(
    { of: Client, methods: ['send'] },
    [],
    (call) => `${String(call.method)}(${call.proceed()})`,
  );

  it('has the listed methods intercepted, in subclasses, values and factory results too', () => {
    class Special extends Client {}
    const app = new Container([
      sending,
      Client,
      Special,
      bind(Key).toValue(new Client()),
      bind('made').toFactory([], () => new Client()),
    ]);
    for (const key of [Client, Special, Key, 'made']) {
      const client = app.get(key) as Client;
      expect([client.send(), client.close()]).toEqual(['send(sent)', 'closed']);
    }
  });

  it('leaves a class with a method of the same name alone', () => {
    class Other {
      send() {
        return 'other';
      }
    }
    expect(new Container([sending, Other]).get(Other).send()).toBe('other');
  });

  it('is refused a method that it does not have', () => {
    const make = () => new Container([intercept({ of: Client, methods: ['sned'] }, [], () => 0), Client]).get(Client);
    expect(failure(make).code).toBe('INVALID_ARGUMENT');
  });
});
