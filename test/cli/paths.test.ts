import fc from 'fast-check';
import { expect, it } from 'vitest';
import { shortestPaths, sourcesOf } from '../../src/cli/paths.js';

const vertices = [...'abcdefg'];
const vertex = fc.constantFrom(...vertices);
const graphs = fc.array(fc.tuple(vertex, vertex), { maxLength: 24, size: 'max' }).map((edges) => ({
  next: (from: string) => new Set(edges.filter((edge) => edge[0] === from).map((edge) => edge[1])),
  previous: (to: string) => new Set(edges.filter((edge) => edge[1] === to).map((edge) => edge[0])),
}));
const runs = { seed: 1, numRuns: 500 };

/** Every loop-free path that begins with `path`, by brute force. */
const everyPath = (path: string[], next: (from: string) => Set<string>): string[][] => [
  path,
  ...[...next(path.at(-1)!)].filter((to) => !path.includes(to)).flatMap((to) => everyPath([...path, to], next)),
];

it('picks sources that reach every vertex, and do not reach one another', () => {
  fc.assert(
    fc.property(graphs, ({ next }) => {
      const sources = sourcesOf(vertices, next);
      const paths = [...sources].flatMap((source) => everyPath([source], next));
      expect(new Set(paths.flat())).toEqual(new Set(vertices));
      expect(paths.filter((path) => path.length > 1 && sources.has(path.at(-1)!))).toEqual([]);
    }),
    runs,
  );
});

it('lists the same paths as brute force, each once, shortest first', () => {
  fc.assert(
    fc.property(graphs, vertex, ({ next, previous }, target) => {
      const sources = sourcesOf(vertices, next);
      const expected = [...sources]
        .flatMap((source) => everyPath([source], next))
        .filter((path) => path.length > 1 && path.at(-1) === target);
      const found = [...shortestPaths(sources, target, next, previous)];
      expect(found.map(String).sort()).toEqual(expected.map(String).sort());
      expect(found.map((path) => path.length)).toEqual(expected.map((path) => path.length).sort());
    }),
    runs,
  );
});
