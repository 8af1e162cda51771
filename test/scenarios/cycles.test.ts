import { bind, Container, factory, Inject, Injectable, lazyProxy, provider, token, wrap } from 'tenon-di';
import type { Provider } from 'tenon-di';
import { describe, expect, test } from 'vitest';
import { failure } from '../support/failure.js';
import { Author } from './fixtures/author.js';
import { Editor } from './fixtures/editor.js';

describe('two services need each other', () => {
  test.each([Author, Editor])('in two files, lazy joins them when $name is asked for first', (first) => {
    const app = new Container();
    app.verify(first);
    app.get(first);

    expect(app.get(Author).editor.get()).toBe(app.get(Editor));
    expect(app.get(Editor).author).toBe(app.get(Author));
  });

  test('a provider or a factory lets a parent make children that know it', () => {
    @Injectable({ lifetime: 'singleton' })
    class Tree {
      constructor(
        @Inject(provider(() => Leaf)) readonly leaves: Provider<{ tree: Tree }>,
        @Inject(factory(() => Leaf)) readonly newLeaf: () => { tree: Tree },
      ) {}
    }
    @Injectable()
    class Leaf {
      constructor(readonly tree: Tree) {}
    }
    const tree = new Container().get(Tree);
    const leaves = [tree.leaves.get(), tree.leaves.get(), tree.newLeaf(), tree.newLeaf()];

    expect(new Set(leaves).size).toBe(4);
    for (const leaf of leaves) expect(leaf.tree).toBe(tree);
  });

  test('lazyProxy in a binding hides the cycle from both classes', () => {
    class Ping {
      constructor(private readonly pong: Pong) {}
      hit(left: number): string[] {
        return left ? ['ping', ...this.pong.hit(left - 1)] : [];
      }
    }
    class Pong {
      #hits = 0;
      constructor(private readonly ping: Ping) {}
      hit(left: number): string[] {
        return [`pong ${++this.#hits}`, ...this.ping.hit(left)];
      }
    }
    const app = new Container([
      bind(Ping).toSelf({ lifetime: 'singleton', deps: [lazyProxy(Pong)] }),
      bind(Pong).toSelf({ lifetime: 'singleton', deps: [Ping] }),
    ]);

    expect(app.get(Ping).hit(2)).toEqual(['ping', 'pong 1', 'ping', 'pong 2']);
    expect(app.get(Pong).hit(0)).toEqual(['pong 3']);
  });

  test.each(['Hen', 'Egg'] as const)('an injected field gives both the real object, starting from %s', (first) => {
    @Injectable({ lifetime: 'singleton' })
    class Hen {
      @Inject(() => Egg) egg!: object;
    }
    @Injectable({ lifetime: 'singleton' })
    class Egg {
      constructor(readonly hen: Hen) {}
    }
    const app = new Container();
    app.get({ Hen, Egg }[first]);

    expect(app.get(Hen).egg).toBe(app.get(Egg));
    expect(app.get(Egg).hen).toBe(app.get(Hen));
  });
});

describe('a binding depends on its own key by mistake', () => {
  const Greeting = token<string>('Greeting');

  test('a factory is told to use wrap, which works', () => {
    const mistaken = new Container([bind(Greeting).toFactory([Greeting], (inner) => `${inner}!`)]);
    const error = failure(() => mistaken.get(Greeting));

    expect([error.code, error.path]).toEqual(['CYCLE', ['Greeting', 'Greeting']]);
    expect(error.message).toContain('wrap(');

    const mended = new Container([bind(Greeting).toValue('hello'), wrap(Greeting, [], (inner) => `${inner}!`)]);
    expect(mended.get(Greeting)).toBe('hello!');
  });

  test('a class aliased to itself is told to use toSelf, which works', () => {
    class Clock {}
    const error = failure(() => new Container([bind(Clock).toAlias(Clock)]).get(Clock));

    expect(error.code).toBe('CYCLE');
    expect(error.message).toContain('toSelf(');
    expect(new Container([bind(Clock).toSelf()]).get(Clock)).toBeInstanceOf(Clock);
  });
});
