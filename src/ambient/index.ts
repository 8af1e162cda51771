import { AsyncLocalStorage } from 'node:async_hooks';
import { Container, ContainerError, type Dep, type Injection, type Provider, type Resolved } from 'tenon-di';
import { checkFunction } from '../declare/checks.js';
import { checkDep } from '../declare/dependencies.js';
import { isKey, nameOf } from '../declare/keys.js';
import { wrongArgument } from '../errors/arguments.js';
import { inCurrentScope } from '../extension.js';
import { sharedStore } from './store.js';

// Made on import, not on first use: the Hono entry cannot import AsyncLocalStorage, and finds it this way.
const store = sharedStore(AsyncLocalStorage<Container>);

/**
 * Calls `fn` with `scope` as the current scope, also in every promise and timer that it starts, and returns its
 * result. Calls nest. Disposing the scope is left to the caller.
 *
 * @example await runInScope(scope, () => job.run());
 */
export function runInScope<R>(scope: Container, fn: () => R): R {
  if (!(scope instanceof Container)) throw wrongArgument('runInScope()', 'the scope', 'a Container', scope);
  checkFunction('runInScope()', 'fn', fn);
  return store.run(scope, fn);
}

/**
 * The scope of the nearest `runInScope`, or of the request being served with `ambient: true`.
 * Throws `NO_SCOPE` outside any.
 *
 * @example currentScope().get(Audit).record('paid');
 */
export function currentScope(): Container {
  return scopeFor(undefined);
}

/**
 * A provider that resolves `dep` in the scope that is current at each call. It keeps nothing between calls, so a
 * singleton may use it to reach scoped services and inputs. A call outside any scope is `NO_SCOPE`.
 *
 * @example constructor(@Inject(current(User)) private user: Provider<string>) {}
 */
export function current<D extends Dep>(dep: D): Injection<Provider<Resolved<D>>> {
  checkDep('current()', 'the argument', dep);
  return inCurrentScope(dep, () => scopeFor(dep)) as Injection<Provider<Resolved<D>>>;
}

function scopeFor(wanted: Dep | undefined): Container {
  const scope = store.getStore();
  if (!scope) throw noCurrentScope(isKey(wanted) ? nameOf(wanted) : undefined);
  return scope;
}

const noCurrentScope = (wanted: string | undefined): ContainerError =>
  new ContainerError(
    'NO_SCOPE',
    `There is no current scope${wanted === undefined ? '' : ` to get ${wanted} from`}.\n\n` +
      'Run this code inside runInScope(scope, fn), or pass ambient: true to requestScope(). ' +
      'An event listener keeps its scope only if it is wrapped in AsyncResource.bind().',
    { path: wanted === undefined ? [] : [wanted] },
  );
