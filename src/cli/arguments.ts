import { parseArgs } from 'node:util';
import { CommandError } from './outcome.js';
import { list } from '../diagram/words.js';

export const help = `Checks and draws the services of a tenon-di container, without building any.

Usage:
  tenon check <module>           Print every problem; exit 1 if there is one
  tenon graph <module>           Print the graph, with its problems marked
  tenon why <module> <service>   Print the paths that lead to a service

<module> is a file that exports a container. TypeScript loads as it is written
where tsx, oxc-parser and oxc-resolver are installed: tenon check src/app.ts

Options:
  --export <name>   The export that holds the container
                    (default: the default export, or the only container)
  --root <name>     An exported class or key, or an array of them, to include
                    though no binding leads to it (may be repeated)
  --format <name>   graph: mermaid (default), dot, json or svg
  --modules         graph: one box for each module, and counts between them
  --focus <service> graph: that service, what it needs and what needs it
  --depth <number>  graph: how many steps --focus goes each way (default: 2)
  --problems        graph: only the paths and loops of the problems
  --limit <number>  why: the most paths to print (default: 10)
  -h, --help        Print this text
  -v, --version     Print the version

Exit codes: 0 done, 1 the container has problems, 2 the command could not run.
`;

const formats = ['mermaid', 'dot', 'json', 'svg'] as const;
export type Format = (typeof formats)[number];

/** Where to find a container, and the services to look at besides its bindings. */
export interface Source {
  file: string;
  exportName: string | undefined;
  rootNames: string[];
}

/** Which part of a graph to print. */
export type ViewChoice = { name: 'whole' | 'modules' | 'problems' } | { name: 'focus'; service: string; depth: number };

export type Request =
  | { command: 'help' }
  | { command: 'version' }
  | { command: 'check'; source: Source }
  | { command: 'graph'; source: Source; format: Format; view: ViewChoice }
  | { command: 'why'; source: Source; service: string; limit: number };

const options = {
  export: { type: 'string' },
  root: { type: 'string', multiple: true },
  format: { type: 'string' },
  modules: { type: 'boolean' },
  focus: { type: 'string', multiple: true },
  depth: { type: 'string' },
  problems: { type: 'boolean' },
  limit: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

export function parseRequest(args: string[]): Request {
  const { values, positionals } = parse(args);
  const [command, ...operands] = positionals;
  if (values.help || command === 'help') return { command: 'help' };
  if (values.version) return { command: 'version' };

  if (command === undefined) throw misuse('Name a command: check, graph or why.');
  if (command !== 'check' && command !== 'graph' && command !== 'why') {
    throw misuse(`There is no command ${JSON.stringify(command)}. Use check, graph or why.`);
  }
  const expected = command === 'why' ? ['<module>', '<service>'] : ['<module>'];
  if (operands.length !== expected.length) {
    const fault =
      operands.length < expected.length
        ? `Missing ${list(expected.slice(operands.length))}`
        : `Unexpected argument ${JSON.stringify(operands[expected.length])}`;
    throw misuse(`${fault}. Write: tenon ${command} ${expected.join(' ')}`);
  }
  for (const option of ['format', 'modules', 'focus', 'depth', 'problems'] as const) {
    if (values[option] !== undefined && command !== 'graph') throw misuse(`Only "tenon graph" takes --${option}.`);
  }
  if (values.limit !== undefined && command !== 'why') throw misuse('Only "tenon why" takes --limit.');

  const source = { file: operands[0]!, exportName: values.export, rootNames: values.root ?? [] };
  if (command === 'check') return { command, source };
  if (command === 'graph') return { command, source, format: parseFormat(values.format), view: parseView(values) };
  return { command, source, service: operands[1]!, limit: parseNumber('--limit', values.limit ?? '10', 1) };
}

type Syntax = { args: string[]; options: typeof options; allowPositionals: true };

function parse(args: string[]): ReturnType<typeof parseArgs<Syntax>> {
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    // Node's first sentence names the option; the rest is advice on names that start with a dash.
    throw misuse(`${(error as Error).message.split(/\.\s/)[0]}.`);
  }
}

function parseFormat(text = 'mermaid'): Format {
  const format = formats.find((known) => known === text);
  if (!format) throw misuse(`There is no format ${JSON.stringify(text)}. Use ${list(formats, 'or')}.`);
  return format;
}

function parseView(values: ReturnType<typeof parse>['values']): ViewChoice {
  const chosen = (['modules', 'focus', 'problems'] as const).filter((name) => values[name] !== undefined);
  if (chosen.length > 1) throw misuse(`${list(chosen.map((name) => `--${name}`))} are different views. Choose one.`);
  const [name = 'whole'] = chosen;
  if (name !== 'focus') {
    if (values.depth !== undefined) throw misuse('--depth goes with --focus <service>.');
    return { name };
  }
  if (values.focus!.length > 1) throw misuse('--focus takes one service.');
  return { name, service: values.focus![0]!, depth: parseNumber('--depth', values.depth ?? '2', 0) };
}

function parseNumber(option: string, text: string, least: number): number {
  if (!/^(0|[1-9]\d*)$/.test(text) || Number(text) < least) {
    throw misuse(`${option} takes a whole number from ${least} up, not ${JSON.stringify(text)}.`);
  }
  return Number(text);
}

function misuse(message: string): CommandError {
  return new CommandError(`${message}\nSee "tenon --help".`);
}
