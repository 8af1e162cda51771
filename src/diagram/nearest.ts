import type { Graph } from 'tenon-di';
import { list } from './words.js';

const mostMatches = 5;

/** Says that `graph` has no service called `name`, and gives the nearest names that it has. */
export function unknownService({ nodes }: Graph, name: string): string {
  const names = [...new Set(nodes.map((node) => node.name))];
  const near = nearest(name, names);
  const hint = near.length ? `Did you mean ${list(near, 'or')}?` : `It has ${list(names)}.`;
  return `The graph has no service called ${JSON.stringify(name)}. ${hint}`;
}

/** Best first: names that are a slip of the keys away, that contain `name` or are in it, or that begin as it does. */
function nearest(name: string, names: readonly string[]): string[] {
  const wanted = name.toLowerCase();
  const mostSlips = Math.min(3, Math.max(1, Math.floor(wanted.length / 3)));
  const remoteness = (known: string): number => {
    const extra = Math.abs(known.length - wanted.length);
    const slips = extra > mostSlips ? Infinity : editDistance(wanted, known);
    if (slips <= mostSlips) return slips;
    // The fraction puts the closer lengths first.
    const fraction = extra / (extra + 1);
    if (known.includes(wanted) || (known.length > 2 && wanted.includes(known))) return mostSlips + 1 + fraction;
    return known.startsWith(wanted.slice(0, 3)) ? mostSlips + 2 + fraction : Infinity;
  };
  return names
    .map((known) => ({ known, rank: remoteness(known.toLowerCase()) }))
    .filter(({ rank }) => rank < Infinity)
    .sort((a, b) => a.rank - b.rank)
    .slice(0, mostMatches)
    .map(({ known }) => known);
}

/** The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = previous[j - 1]! + Number(a[i - 1] !== b[j - 1]);
      row[j] = Math.min(previous[j]! + 1, row[j - 1]! + 1, replaced, isSwap ? twoBack[j - 2]! + 1 : Infinity);
    }
    [twoBack, previous] = [previous, row];
  }
  return previous[b.length]!;
}
