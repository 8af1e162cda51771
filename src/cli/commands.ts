import { createRequire } from 'node:module';
import { inspect } from 'node:util';
import { ContainerError, type Graph } from 'tenon-di';
import { help, parseRequest, type Request } from './arguments.js';
import { draw } from './draw.js';
import { loadGraph } from './load.js';
import { CommandError, exitCodes, type Outcome } from './outcome.js';
import { noticeFor, viewOf } from './views.js';
import { why } from './why.js';
import { count } from '../diagram/words.js';

type Problem = { code: string; message: string };

/** Writes to standard error at once, ahead of work that may take long. */
type Warn = (text: string) => Promise<unknown>;

/** Carries out a command line. It never rejects. */
export async function run(args: string[], warn: Warn): Promise<Outcome> {
  try {
    return await perform(parseRequest(args), warn);
  } catch (error) {
    const message = error instanceof CommandError ? error.message : inspect(error);
    return { exitCode: exitCodes.failed, remark: `tenon: ${message}\n` };
  }
}

async function perform(request: Request, warn: Warn): Promise<Outcome> {
  if (request.command === 'help') return { exitCode: exitCodes.ok, output: help };
  if (request.command === 'version') {
    const { version } = createRequire(import.meta.url)('tenon-di/package.json') as { version: string };
    return { exitCode: exitCodes.ok, output: `${version}\n` };
  }

  let graph: Graph;
  try {
    graph = await loadGraph(request.source);
  } catch (error) {
    if (!(error instanceof ContainerError)) throw error;
    // A duplicate binding, or the module's own call of verify(): these are problems too, though there is no graph.
    const report = describe(error.code === 'INVALID_GRAPH' ? (error.errors as ContainerError[]) : [error]);
    const text = `${report} while loading ${request.source.file}.\n`;
    return { exitCode: exitCodes.problems, [request.command === 'check' ? 'output' : 'remark']: text };
  }

  if (request.command === 'check') return check(graph);
  if (request.command === 'why') return { exitCode: exitCodes.ok, output: why(graph, request.service, request.limit) };

  const view = viewOf(graph, request.view);
  const notice = noticeFor(view, request.view, request.format);
  if (notice) await warn(`tenon: ${notice}\n`);
  return { exitCode: exitCodes.ok, output: await draw(view, request.format) };
}

function check({ nodes, problems }: Graph): Outcome {
  const services = count(nodes.filter((node) => node.lifetime !== 'missing').length, 'service');
  if (problems.length) return { exitCode: exitCodes.problems, output: `${describe(problems)} in ${services}.\n` };
  if (nodes.length === 0) {
    // A check of nothing would pass for ever.
    throw new CommandError(
      'The container has no bindings, so there is nothing to check.\n' +
        'List your top classes among its parts, or export them and name them with --root.',
    );
  }
  return { exitCode: exitCodes.ok, output: `No problems in ${services}.\n` };
}

/** The numbered problems, then the start of a closing sentence. */
function describe(problems: readonly Problem[]): string {
  const entries = problems.map(({ code, message }, index) => {
    const number = `${index + 1}) `;
    return `${number}${code}: ${message.replace(/\n(?=.)/g, `\n${' '.repeat(number.length)}`)}\n\n`;
  });
  return `${entries.join('')}Found ${count(problems.length, 'problem')}`;
}
