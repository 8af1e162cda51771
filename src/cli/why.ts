import type { Graph } from 'tenon-di';
import type { View } from 'tenon-di/diagram';
import { printable } from '../diagram/printable.js';
import { shortestPaths, sourcesOf } from './paths.js';
import { servicesCalled } from './services.js';
import { list } from '../diagram/words.js';

type Service = View['nodes'][number];

/** A graph arranged for walking either way. */
interface Links {
  services: Map<string, Service>;
  /** From consumer to dependency to the kinds of edge between them. */
  needs: Map<string, Map<string, Set<string>>>;
  neededBy: Map<string, Set<string>>;
}

/** A stretch of more steps than this is folded if the first path has shown it. */
const longestRepeat = 6;

/** Describes each service called `name`: who needs it, and the `limit` shortest paths that lead to it. */
export function why(graph: Graph, name: string, limit: number): string {
  const matches = servicesCalled(graph, name);
  const links = linksOf(graph);
  const sections = matches.slice(0, limit).map((service) => explain(links, service, limit));
  if (matches.length > limit) {
    sections.push(`These are ${limit} of the ${matches.length} services of that name. Raise --limit to see more.`);
  }
  return `${sections.join('\n\n')}\n`;
}

function linksOf({ nodes, edges }: Graph): Links {
  const links: Links = {
    services: new Map(nodes.map((node) => [node.id, node])),
    needs: new Map(nodes.map((node) => [node.id, new Map()])),
    neededBy: new Map(nodes.map((node) => [node.id, new Set()])),
  };
  for (const { from, to, kind } of edges) {
    const needs = links.needs.get(from)!;
    needs.set(to, (needs.get(to) ?? new Set<string>()).add(kind));
    links.neededBy.get(to)!.add(from);
  }
  return links;
}

function explain(links: Links, { id, name, lifetime, module, place }: Service, limit: number): string {
  const facts = [lifetime, ...(module === undefined ? [] : [`in ${module}`]), ...(place ? [`at ${place}`] : [])];
  const title = printable(`${name} (${facts.join(', ')})`);
  const consumers = [...links.neededBy.get(id)!].filter((consumer) => consumer !== id);
  if (consumers.length === 0) return `${title} is needed by no other service.`;

  const next = (from: string): Iterable<string> => links.needs.get(from)!.keys();
  const previous = (to: string): Iterable<string> => links.neededBy.get(to)!;
  // Paths start at what nothing needs. The service comes last, so that in a loop another member starts them.
  const others = [...links.services.keys()].filter((other) => other !== id);
  const sources = sourcesOf([...others, id], next);

  const names = consumers.map((consumer) => links.services.get(consumer)!.name).sort();
  const lines = [`${title} is needed by ${list(names)}.`, ''];
  const firstSteps = new Map<string, string | undefined>();
  const named = new Set<string>();
  let shown = 0;
  for (const path of shortestPaths(sources, id, next, previous)) {
    if (shown++ === limit) {
      lines.push(
        '',
        `There are more paths than ${limit === 1 ? 'this one' : `these ${limit}`}. Raise --limit to see them.`,
      );
      break;
    }
    lines.push(`  ${pathText(links, path, firstSteps)}`);
    for (const step of path) if (step !== id) named.add(step);
    if (shown === 1) path.forEach((step, index) => firstSteps.set(step, path[index + 1]));
  }
  const places = placeLines([...named].map((step) => links.services.get(step)!));
  return [...lines, ...(places.length ? ['', 'Declared at:', ...places] : [])].join('\n');
}

/** A table of names and places. Each place ends its line, so that a terminal makes a link of it. */
function placeLines(services: Service[]): string[] {
  const rows = services.flatMap(({ name, place }) => (place ? [[printable(name), printable(place)] as const] : []));
  const width = rows.reduce((widest, [name]) => Math.max(widest, name.length), 0);
  return rows.map(([name, place]) => `  ${name.padEnd(width)}  ${place}`);
}

/** `App → Orders ─lazy→ Db`. Folding the stretches shared with the first path leaves what tells long paths apart. */
function pathText(links: Links, path: string[], firstSteps: ReadonlyMap<string, string | undefined>): string {
  const nameOf = (id: string): string => printable(links.services.get(id)!.name);
  let text = nameOf(path[0]!);
  let repeats: string[] = [];
  const addRepeats = (): void => {
    const folded = ` → … ${repeats.length - 2} as in the first path …`;
    text += repeats.length > longestRepeat ? repeats[0] + folded + repeats.at(-1) : repeats.join('');
    repeats = [];
  };

  for (let index = 1; index < path.length; index++) {
    const [from, to] = [path[index - 1]!, path[index]!];
    const kinds = [...links.needs.get(from)!.get(to)!].join();
    const step = ` ${kinds === 'direct' ? '' : `─${kinds}`}→ ${nameOf(to)}`;
    if (firstSteps.get(from) === to) {
      repeats.push(step);
    } else {
      addRepeats();
      text += step;
    }
  }
  addRepeats();
  return text;
}
