import { createElement, startTransition, useEffect, useInsertionEffect, useReducer, useState } from 'react';
import type { Attributes, ReactElement, ReactNode } from 'react';
import type { ScopeKind } from 'tenon-di';
import { checkFunction } from '../declare/checks.js';
import { checkKind } from '../declare/scopes.js';
import { SourceContext, useSource } from './context.js';
import { useRenderer } from './environment.js';
import { inputsWithoutKind } from './messages.js';
import { ScopeSlot } from './scope-slot.js';

/** The props of `Scope`: a kind with the inputs that it takes, or neither. */
export type ScopeProps<Inputs = never> = Attributes & {
  children?: ReactNode;
  /** Gets the `DISPOSAL_FAILED` error if a disposer throws. The default is `console.error`. */
  onDisposeError?: ((error: unknown) => void) | undefined;
} & (
    | { kind?: undefined; inputs?: undefined }
    | ({ kind: ScopeKind<Inputs> } & (Record<never, never> extends Inputs
        ? { inputs?: NoInfer<Inputs> }
        : { inputs: NoInfer<Inputs> }))
  );

/**
 * Opens a scope for its children, and disposes it when it unmounts. The same input values keep the scope, also in a new
 * object. Other values open a new scope and dispose the old one. Without `kind` it is a plain scope.
 *
 * A component that waits for an async service of this scope needs its `<Suspense>` inside the `Scope`.
 *
 * @example
 * ```tsx
 * <Scope kind={Panel} inputs={{ id }}>
 *   <Editor />
 * </Scope>
 * ```
 */
export function Scope<Inputs = never>(props: ScopeProps<Inputs>): ReactElement {
  const { kind, inputs, onDisposeError, children } = props as ScopeProps<object>;
  if (kind !== undefined) checkKind('<Scope>', 'kind', kind);
  else if (inputs !== undefined) throw inputsWithoutKind();
  if (onDisposeError !== undefined) checkFunction('<Scope>', 'onDisposeError', onDisposeError);

  const outer = useSource('<Scope>');
  // React renders this update together with any transition that is waiting, which shows what that one still needs.
  const [rollCalls, callRoll] = useReducer((count: number) => count + 1, 0);
  const [slot] = useState(() => new ScopeSlot(() => startTransition(callRoll)));
  const renderer = useRenderer(() => slot.version);
  const scope = slot.scopeFor({ outer, kind, inputs }, renderer);
  scope.onDisposeError = onDisposeError;

  useInsertionEffect(() => slot.commit(scope), [slot, scope]);
  useEffect(() => scope.lease.passiveEffect(), [scope]);
  useInsertionEffect(() => slot.endIdleDrafts(), [slot, rollCalls]);

  return createElement(SourceContext.Provider, { value: scope }, slot.trial?.render(children), children);
}
