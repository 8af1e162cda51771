export { Container } from './container.js';
export { defineAspect, intercept, type Aspect, type Call } from './declare/aspects.js';
export {
  bind,
  bindDefault,
  bindEach,
  contribute,
  wrap,
  type Binder,
  type Binding,
  type BindingOptions,
} from './declare/bindings.js';
export {
  Assisted,
  Commit,
  Inject,
  Injectable,
  OnStart,
  OnStop,
  PostConstruct,
  PreDestroy,
  Rollback,
} from './declare/decorators.js';
export {
  all,
  assisted,
  asyncFactory,
  byName,
  factory,
  forward,
  lazy,
  lazyProxy,
  optional,
  owned,
  provider,
  runner,
  value,
} from './declare/dependencies.js';
export { fallback } from './declare/fallback.js';
export type { Graph } from './declare/graph.js';
export { Consumer, Name, named, token } from './declare/keys.js';
export { defineModule, type Module, type Part } from './declare/modules.js';
export { defineScope, type Lifetime, type ScopeKind } from './declare/scopes.js';
export type {
  AssistedSlot,
  AsyncFactory,
  Class,
  Dep,
  Factory,
  Injection,
  Key,
  Lazy,
  Owned,
  Provider,
  Resolved,
  Token,
} from './declare/types.js';
export type { Runner, RunOptions } from './declare/work.js';
export { ContainerError, type ErrorCode } from './errors/container-error.js';
