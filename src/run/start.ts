import { ContainerError } from '../errors/container-error.js';
import { link } from '../graph/link.js';
import { linkBinding, verify } from '../graph/problems.js';
import { dispose } from './disposal.js';
import type { Frame } from './frame.js';
import { jobFor } from './job.js';
import { resolveAsync } from './resolve.js';
import { routineOf } from './routine.js';

/** Verifies, then builds the frame's own eager singletons together. If one fails, nothing is left running. */
export async function start(frame: Frame): Promise<void> {
  const { site } = frame;
  verify(site, []);
  const eager = frame.base === frame ? site.registrations.filter(({ binding }) => binding.eager) : [];
  const nodes = link((linker) => eager.map((registration) => linkBinding(linker, site, registration)));
  const failures: unknown[] = [];
  const build = (node: (typeof nodes)[number]): Promise<unknown> =>
    resolveAsync(routineOf(node), frame, jobFor(frame), [], () => {}).catch((error: unknown) => failures.push(error));
  await Promise.all(nodes.map(build));
  if (!failures.length) return;
  const [first] = failures;
  await dispose(frame).catch(({ errors }: ContainerError) => {
    if (first instanceof ContainerError) Object.assign(first, { errors: [...first.errors, ...errors] });
  });
  throw first;
}
