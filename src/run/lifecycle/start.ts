// start(): builds the eager singletons, and then runs the start hooks.
import { membersOf } from '../../declare/class-records.js';
import { isClass, isFamilyKey } from '../../declare/keys.js';
import { ContainerError } from '../../errors/container-error.js';
import { startFailed } from '../../errors/lifecycle.js';
import { raise } from '../../errors/raise.js';
import { explore } from '../../graph/algorithms.js';
import { contributionsTo, findUnwrapped } from '../../graph/bindings/lookup.js';
import { lifetimeOf, unwrapped, type Registration } from '../../graph/bindings/registration.js';
import { inForceAmong, type Site } from '../../graph/bindings/site.js';
import { sitesWithUnlistedStart, startsUnlisted } from '../../graph/check/hooks.js';
import { link, linkBinding, linkEverything } from '../../graph/link/link.js';
import { depsOf, nodeName, registrationOf } from '../../graph/node-facts.js';
import { verify } from '../../graph/report/problems.js';
import { doNothing, fromPromise, ignore } from '../async/pending.js';
import { resolveAsync } from '../calls/resolve.js';
import { resolverOrThrow } from '../calls/routes.js';
import { delayDisposal } from '../disposal/attached-scopes.js';
import { dispose, isRunningInside } from '../disposal/dispose.js';
import { consumersFirst } from '../disposal/order.js';
import { markStoppable } from '../disposal/undo.js';
import { contextFor, isClosed } from '../state/ancestors.js';
import { scopeDisposed } from '../state/failure.js';
import type { Participant } from '../state/records.js';
import { extrasOf, type ScopeState } from '../state/scope.js';
import { runHooks } from './hooks.js';
import { trackWork } from './work.js';

/** A listed singleton with a start hook is eager. For a factory, the class that is its key can tell so. */
function isEager(registration: Registration): boolean {
  const { eager, hooks, how, target, key } = registration.binding;
  if (eager || how === 'value' || lifetimeOf(registration) !== 'singleton' || isFamilyKey(key)) return eager;
  const type = target ?? key;
  return !!hooks?.start || (isClass(type) && membersOf(type).some(({ role }) => role === 'start'));
}

/** So is an unlisted one that a listed service leads to: if it were built on first use, it would never start. */
function eagerAt(site: Site): Registration[] {
  const reached = sitesWithUnlistedStart.has(site) ? [...explore(linkEverything(site, []), depsOf).keys()] : [];
  const unlisted = reached.filter((node) => node.site === site && startsUnlisted(node));
  return [...inForceAmong(site.table.values()).filter(isEager), ...unlisted.map((node) => registrationOf(node)!)];
}

/** Builds them together, and waits for all of them even if one fails. */
async function buildEager(scope: ScopeState): Promise<void> {
  const { site, tree } = scope.siteState;
  const eager = scope.opensLevel < 0 ? [] : eagerAt(site);
  const failures: unknown[] = [];
  const build = async (registration: Registration): Promise<void> => {
    // One that was built before this may have called add().
    tree.upcalls.catchUp(scope);
    const node = link((linker) => linkBinding(linker, scope.siteState.site, registration));
    await resolveAsync(resolverOrThrow(node, scope), scope, contextFor(scope), [], doNothing);
  };
  await Promise.all(eager.map((registration) => build(registration).catch((error: unknown) => failures.push(error))));
  if (failures.length) throw failures[0];
}

const isStopping = (scope: ScopeState | undefined): boolean =>
  !!scope && (!!scope.extras?.stopping || isStopping(scope.parent));

function isReplaced({ node }: Participant, site: Site): boolean {
  const { view, identity, binding } = unwrapped(registrationOf(node)!);
  const current = [findUnwrapped(site, view, binding.key), ...contributionsTo(site, view, binding.key)];
  return !current.some((each) => each?.identity === identity);
}

/** What has yet to start, dependencies first. */
function idleIn(scope: ScopeState): Participant[] {
  const { site, tree } = scope.siteState;
  return consumersFirst(scope.extras!.startable ?? [], scope)
    .filter((each) => each.phase === 'idle' && !(tree.changeCount && isReplaced(each, site)))
    .reverse();
}

async function startOne(scope: ScopeState, participant: Participant): Promise<void> {
  const { instance, node, forward } = participant;
  await runHooks(scope, instance, forward!).catch((cause: unknown) => {
    throw startFailed(nodeName(node), cause);
  });
  participant.phase = 'running';
  markStoppable(scope);
}

/** Stops what a later start() has started, so that the next can try again. */
async function undoStart(scope: ScopeState, started: Participant[], errors: unknown[]): Promise<void> {
  for (const participant of started.reverse()) {
    if (participant.phase !== 'running') continue;
    participant.phase = 'idle';
    await runHooks(scope, participant.instance, participant.backward, (thrown) => errors.push(thrown));
  }
}

async function startAll(scope: ScopeState): Promise<void> {
  const { tree } = scope.siteState;
  const extras = extrasOf(scope);
  const started: Participant[] = [];
  let current: Participant | undefined;
  const untrack = trackWork(scope, () => (current ? `the start hook of ${nodeName(current.node)}` : 'start()'));
  const checkOpen = (): void => {
    if (isClosed(scope) || isStopping(scope)) throw raise(scopeDisposed(scope));
  };
  /** Disposal waits for hooks that are running. */
  const holding = (hooks: Promise<void>): Promise<void> => (delayDisposal(scope, fromPromise(hooks)), hooks);
  try {
    // A constructor or a hook may add more eager singletons, and a hook may build more services that have hooks.
    for (let seen = -1, idle; ;) {
      if (seen !== tree.changeCount && !isClosed(scope)) {
        seen = tree.changeCount;
        tree.upcalls.catchUp(scope);
        verify(scope.siteState.site, []);
        await buildEager(scope);
      } else if ((idle = idleIn(scope)).length) {
        checkOpen();
        for (current of idle) {
          await holding(startOne(scope, current));
          started.push(current);
          checkOpen();
        }
        current = undefined;
      } else break;
    }
    extras.hasStarted = true;
  } catch (error) {
    const errors: unknown[] = [];
    // A stop() that is under way does the stopping and the disposing.
    if (!isStopping(scope)) {
      if (extras.hasStarted && !isClosed(scope)) await holding(undoStart(scope, started, errors));
      else await dispose(scope).catch((failure: ContainerError) => errors.push(...failure.errors));
    }
    if (error instanceof ContainerError) Object.assign(error, { errors: [...error.errors, ...errors] });
    throw error;
  } finally {
    extras.starting = undefined;
    untrack();
  }
}

/** Verifies, builds and starts. A second call joins the first, unless it comes from code that the first is waiting for. */
export function start(scope: ScopeState): Promise<void> | void {
  const extras = extrasOf(scope);
  verify(scope.siteState.site, []);
  if (extras.starting) return isRunningInside(scope) ? ignore(extras.starting) : extras.starting;
  let begin!: (outcome: Promise<void>) => void;
  // It is recorded before anything is built, since a constructor may call start() too.
  const starting = (extras.starting = new Promise<void>((resolve) => (begin = resolve)));
  begin(startAll(scope));
  return starting;
}
