import { describe, expect, it } from 'vitest';
import { Assisted, assisted, asyncFactory, bind, Container, factory, Inject, Injectable } from 'tenon-di';
import { PostConstruct, token, value } from 'tenon-di';
import { asyncFault, failure, fault, journal, problems, raise, service } from './support.js';

@Injectable({ lifetime: 'singleton' })
class Dog {}

@Injectable()
class Walk {
  constructor(
    @Assisted() readonly route: Assisted<string>,
    readonly dog: Dog,
    @Assisted() readonly leash: Assisted<boolean>,
  ) {}
}

describe('factory', () => {
  it('takes the assisted parameters by position and injects the others', () => {
    const app = new Container();
    const walk = app.get(factory(Walk))('park', true);
    expect([walk.constructor, walk.route, walk.leash]).toEqual([Walk, 'park', true]);
    expect(walk.dog).toBe(app.get(Dog));
  });

  it('builds a new object on each call, even of a singleton class', () => {
    const app = new Container();
    const make = app.get(factory(Dog));
    expect(new Set([make(), make(), app.get(Dog)]).size).toBe(3);
  });

  it('passes undefined for an argument left out, and drops one too many', () => {
    const make: any = new Container().get(factory(service('Ticket', 'transient', [assisted(), value(0), assisted()])));
    expect(make('a').args).toStrictEqual(['a', 0, undefined]);
    expect(make('a', 'b', 'c').args).toEqual(['a', 0, 'b']);
  });

  it('never lets arguments pass through the bindings', () => {
    @Injectable()
    class Visit {
      constructor(
        @Assisted() readonly guest: Assisted<Dog>,
        readonly resident: Dog,
        @Inject(service('Kennel', 'transient', [Dog])) readonly kennel: any,
      ) {}
    }
    const app = new Container();
    const stray = new Dog();
    const visit = app.get(factory(Visit))(stray);
    expect(visit.guest).toBe(stray);
    expect(visit.resident).toBe(app.get(Dog));
    expect(visit.kennel.args[0]).toBe(app.get(Dog));
  });

  it('keeps the arguments of nested calls apart', () => {
    const Ticket = service('Ticket', 'transient', [assisted(), 'between', assisted()]);
    let nested = false;
    const between = (make: any) => (nested ? 'leaf' : ((nested = true), make('c', 'd').args));
    const app = new Container([bind('between').toFactory([factory(Ticket)], between)]);
    expect((app.get(factory(Ticket)) as any)('a', 'b').args).toEqual(['a', ['c', 'leaf', 'd'], 'b']);
  });

  it('describes a class that cannot be decorated, in more than one way', () => {
    class Range {
      constructor(
        readonly from: number,
        readonly to: number,
      ) {}
    }
    const app = new Container();
    expect({ ...app.get(factory(Range, [value(0), assisted()]))(5) }).toEqual({ from: 0, to: 5 });
    expect({ ...app.get(factory(Range, [assisted(), value(9)]))(5) }).toEqual({ from: 5, to: 9 });
    expect(fault(() => app.get(factory(Range)))).toBe('MISSING_METADATA Range');
  });

  it('goes behind a token with toAlias', () => {
    const Walks = token<(route: string, leash: boolean) => Walk>('Walks');
    expect(new Container([bind(Walks).toAlias(factory(Walk))]).get(Walks)('wood', false).route).toBe('wood');
  });

  it('is inherited with the constructor', () => {
    @Injectable()
    class Run extends Walk {}
    const run = new Container().get(factory(Run))('beach', false);
    expect([run.constructor, run.route]).toEqual([Run, 'beach']);
  });

  it('injects the members of its product and runs its hooks', () => {
    @Injectable()
    class Ticket {
      @Inject() dog!: Dog;
      summary = '';
      constructor(@Assisted() readonly id: Assisted<number>) {}
      @PostConstruct() ready() {
        this.summary = `${this.id} ${this.dog.constructor.name}`;
      }
    }
    expect(new Container().get(factory(Ticket))(7).summary).toBe('7 Dog');
  });

  it("uses the options of the class's own binding", async () => {
    const log: string[] = [];
    class Ticket {
      constructor(readonly id: Assisted<number>) {}
    }
    const options = {
      init: ({ id }: Ticket) => log.push(`init ${id}`),
      dispose: ({ id }: Ticket) => log.push(`dispose ${id}`),
    };
    const scope = new Container([bind(Ticket).toSelf({ deps: [assisted()], ...options })]).createScope();
    scope.get(factory(Ticket))(1);
    await scope.dispose();
    expect(log).toEqual(['init 1', 'dispose 1']);
  });

  it('builds the class itself although its key is bound to something else', () => {
    expect(new Container([bind(Dog).toValue('cat')]).get(factory(Dog))()).toBeInstanceOf(Dog);
  });

  it("resolves in its consumer's container", () => {
    const Ticket = service('Ticket', 'transient', ['voice']);
    const child = new Container([bind('voice').toValue('parent')]).createChild([bind('voice').toValue('child')]);
    expect(child.get(factory(Ticket))().args).toEqual(['child']);
    expect(child.get(service('Desk', 'singleton', [factory(Ticket)])).args[0]().args).toEqual(['parent']);
  });

  it("finds a fault in the product's dependencies before the first call", () => {
    const Desk = service('Desk', 'transient', [factory(service('Ticket', 'transient', [assisted(), token('Ink')]))]);
    expect(fault(() => new Container().get(Desk))).toBe('MISSING_BINDING Desk > Ticket > Ink');
  });

  it('wraps what the constructor throws', () => {
    class Ticket {
      constructor(reason: unknown) {
        raise(reason);
      }
    }
    const make = new Container().get(factory(Ticket, [assisted()]));
    const error = failure(() => make('jam'));
    expect([error.code, error.path, error.cause]).toEqual(['CREATION_FAILED', ['Ticket'], 'jam']);
  });

  it('refuses calls once its container is disposed', async () => {
    const app = new Container();
    const [make, makeAsync] = [app.get(factory(Walk)), app.get(asyncFactory(Walk))];
    await app.dispose();
    expect(failure(() => make('park', true)).code).toBe('DISPOSED');
    expect(await asyncFault(makeAsync('park', true))).toMatch(/^DISPOSED/);
  });
});

describe('a class with assisted parameters', () => {
  it('cannot be asked for directly, and the error names factory', () => {
    const error = failure(() => new Container().get(service('Owner', 'transient', [Walk])));
    expect(error.path).toEqual(['Owner', 'Walk']);
    expect(error.message).toContain('factory(Walk)');
  });

  it('may be listed among the parts, where verify checks its other dependencies', () => {
    const Ticket = service('Ticket', 'transient', [assisted(), token('Ink')]);
    new Container([Walk]).verify();
    expect(problems(new Container([Ticket]))).toEqual(['MISSING_BINDING Ticket > Ink']);
  });
});

describe('asyncFactory', () => {
  const Link = token<string>('Link');
  const link = bind(Link).toAsyncFactory([], async () => 'link');

  it('waits for async dependencies, and keeps overlapping calls apart', async () => {
    const Query = service('Query', 'transient', [assisted(), Link]);
    const make: any = new Container([link]).get(asyncFactory(Query));
    const queries = await Promise.all([make(1), make(2)]);
    expect(queries.map((query) => query.args.join())).toEqual(['1,link', '2,link']);
  });

  it('returns a promise for a product that needs no waiting, and takes deps too', async () => {
    class Box {
      constructor(readonly content: unknown) {}
    }
    const promise = new Container().get(asyncFactory(Box, [assisted()]))(link);
    expect(promise).toBeInstanceOf(Promise);
    expect((await promise).content).toBe(link);
  });

  it('does not unwrap a promise given as an argument', async () => {
    const make: any = new Container([link]).get(asyncFactory(service('Query', 'transient', [assisted(), Link])));
    const promise = Promise.resolve(1);
    expect((await make(promise)).args[0]).toBe(promise);
  });

  it('is needed where factory would have to wait', () => {
    const { built, resource } = journal();
    const make = new Container([link]).get(factory(resource('Query', 'transient', [resource('First'), Link])));
    expect([fault(make), built]).toEqual(['ASYNC_REQUIRED Query > Link', []]);
  });
});
