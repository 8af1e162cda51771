import { asyncInjection, notCalled, wrongPlace } from '../errors/arguments.js';
import { checkFlag, checkOptions } from './checks.js';
import { fileMembers, recordFor, type HookRole, type Member, type Signature } from './class-records.js';
import { checkCalledFirst, memberAt, siteOf } from './decorator-site.js';
import { assisted, checkDep, copyDeps, kindOf } from './dependencies.js';
import { isClass, nameOf } from './keys.js';
import { emittedTypes } from './reflection.js';
import { noteReplacement, watchClassDecorators } from './replaced-classes.js';
import { checkLifetime, type Lifetime } from './scopes.js';
import { isAsyncFunction } from './shared.js';
import type {
  AssistedType,
  Class,
  ClosedClass,
  Dep,
  Describes,
  Fits,
  FitsField,
  MemberDecorator,
  Params,
} from './types.js';

const INJECTABLE_OPTIONS = ['lifetime', 'deps', 'abstract'];

/**
 * Lets any container build this class without a binding. The default lifetime is `'transient'`. `deps` lists the
 * constructor's dependencies where the compiler emits no types. In plain JavaScript: `Injectable(options)(TheClass)`.
 */
export function Injectable<const D extends readonly Dep[] | undefined = undefined>(options?: {
  lifetime?: Lifetime;
  deps?: D;
  /** Only describes the constructor, for subclasses to inherit. The class itself is not bound. */
  abstract?: boolean;
}): <A extends readonly unknown[] = never>(
  target: ((abstract new (...args: A) => unknown) | ClosedClass<unknown>) & Describes<D, A>,
  context?: unknown,
) => void {
  const call = '@Injectable()';
  if (typeof options === 'function') throw notCalled('Injectable');
  checkOptions(call, options, INJECTABLE_OPTIONS);
  const lifetime = checkLifetime(call, options?.lifetime);
  const deps = options?.deps === undefined ? undefined : copyDeps(call, options.deps, true);
  checkFlag(call, 'abstract', options?.abstract);
  const abstract = options?.abstract;
  watchClassDecorators();
  return (target, context) => {
    if (!isClass(target) || (context !== undefined && (context as DecoratorContext).kind !== 'class')) {
      throw wrongPlace('Injectable', 'a class');
    }
    const record = recordFor(target);
    record.injectable = !abstract;
    record.abstract = abstract;
    record.lifetime = lifetime;
    record.deps = deps;
    // Standard decorators run initializers on the class that the last of them returned.
    (context as Partial<ClassDecoratorContext> | undefined)?.addInitializer?.(function () {
      noteReplacement(target, this);
      fileMembers(this, target.prototype as object);
    });
  };
}

const INJECT_PLACES = 'a parameter, or on a field or method that is not static';

function injectedMethod(target: unknown, key: unknown, descriptor: unknown): Member {
  const site = siteOf(target, key, descriptor);
  if (site.kind !== 'method') throw wrongPlace('Inject', INJECT_PLACES);
  if (isAsyncFunction(site.method)) throw asyncInjection(nameOf(site.name));
  const member = memberAt('Inject', site, 'method');
  member.length = (site.method as (() => void) | undefined)?.length ?? 0;
  member.original = site.original ?? (site.method as object | undefined);
  if (typeof key !== 'object') member.types = emittedTypes(target as object, site.name);
  return member;
}

/** The constructor or method that a parameter decorator is applied to. */
function parametersAt(target: unknown, key: unknown): Signature {
  if (key === undefined && isClass(target)) return recordFor(target);
  return injectedMethod(target, key, Object.getOwnPropertyDescriptor(Object(target), key as string));
}

/** Says what to inject into a parameter or a field. The compiler checks that it fits. */
export function Inject<D extends Dep>(
  dep: D,
): {
  <C, I extends number>(
    target: C & (C extends Class ? Fits<D, Params<C>[I]> : unknown),
    key: undefined,
    index: I,
  ): void;
  <O, K extends string | symbol>(
    target: O & (K extends keyof O ? FitsField<D, O[K]> : unknown),
    key: K,
    descriptor?: PropertyDescriptor,
  ): void;
  <O, K extends string | symbol, I extends number>(
    target: O & (K extends keyof O ? (O[K] extends (...args: infer A) => unknown ? Fits<D, A[I]> : unknown) : unknown),
    key: K,
    index: I,
  ): void;
  <V>(
    target: unknown,
    context: (
      | ClassFieldDecoratorContext<never, V>
      | ClassAccessorDecoratorContext<never, V>
      | ClassSetterDecoratorContext<never, V>
    ) &
      FitsField<D, V>,
  ): void;
};
/** On a field: injects its emitted type. On a method: calls it with its parameters injected, or with `deps`. */
export function Inject(options?: { deps: readonly Dep[] }): MemberDecorator;
export function Inject(...args: unknown[]): MemberDecorator {
  const call = '@Inject()';
  checkCalledFirst('Inject', args.slice(1));
  watchClassDecorators();
  const [given] = args;
  let dep: Dep | undefined;
  let deps: readonly Dep[] | undefined;
  if (typeof given === 'object' && given && !kindOf(given) && 'deps' in given) {
    checkOptions(call, given, ['deps']);
    deps = copyDeps(call, given.deps);
  } else if (args.length) {
    if (kindOf(given) !== 'assisted') checkDep(call, 'the argument', given);
    dep = given as Dep;
  }
  return (target, key, descriptor) => {
    if (typeof descriptor === 'number' && !deps) {
      (parametersAt(target, key).injected ??= [])[descriptor] = dep;
      return;
    }
    const site = siteOf(target, key, descriptor);
    if (site.kind === 'field' && !deps) {
      const member = memberAt('Inject', site, 'field');
      member.length = 1;
      member.injected = [dep];
      if (typeof key !== 'object' && Reflect.hasOwnMetadata('design:type', target as object, site.name!)) {
        member.types = [Reflect.getOwnMetadata('design:type', target as object, site.name!)];
      }
    } else if (dep === undefined) injectedMethod(target, key, descriptor).deps = deps;
    else throw wrongPlace('Inject', 'a parameter or a field when it has a key, or on a method with { deps }');
  };
}

/**
 * The type of a constructor parameter that the caller of a factory supplies. It can be used as a plain `T`.
 * `any` would swallow the mark: write `Assisted<unknown>` instead.
 */
export type Assisted<T> = AssistedType<T>;

/** Marks a constructor parameter as one that the caller of `factory(TheClass)` supplies. Type it as `Assisted<T>`. */
export function Assisted(): ParameterDecorator;
export function Assisted(...args: unknown[]): ParameterDecorator {
  const places = "a constructor's parameter";
  checkCalledFirst('Assisted', args);
  return (target, key, index) => {
    if (key !== undefined || typeof index !== 'number' || !isClass(target)) throw wrongPlace('Assisted', places);
    (recordFor(target).injected ??= [])[index] = assisted();
  };
}

/** A decorator that files a method under `role`. `args` is what its factory was called with, which must be nothing. */
export function hook(decorator: string, role: HookRole, args: readonly unknown[]): MemberDecorator {
  const places = 'a method that is not static';
  checkCalledFirst(decorator, args);
  return (target, key, descriptor) => {
    const site = siteOf(target, key, descriptor);
    if (site.kind !== 'method') throw wrongPlace(decorator, places);
    memberAt(decorator, site, role).isAsync = isAsyncFunction(site.method);
  };
}

/** Runs this method once everything is injected. If it returns a promise, the service is async. */
export function PostConstruct(): MemberDecorator;
export function PostConstruct(...args: unknown[]): MemberDecorator {
  return hook('PostConstruct', 'init', args);
}

/** Runs this method when the container that owns the instance is disposed. It may return a promise. */
export function PreDestroy(): MemberDecorator;
export function PreDestroy(...args: unknown[]): MemberDecorator {
  return hook('PreDestroy', 'destroy', args);
}

/** Runs this method when the work of the scope that owns the instance has succeeded. It may return a promise. */
export function Commit(): MemberDecorator;
export function Commit(...args: unknown[]): MemberDecorator {
  return hook('Commit', 'commit', args);
}

/** Runs this method when the scope that owns the instance ends without committing it. It may return a promise. */
export function Rollback(): MemberDecorator;
export function Rollback(...args: unknown[]): MemberDecorator {
  return hook('Rollback', 'rollback', args);
}

/** Runs this method of a singleton in `start()`, once every eager singleton is ready. It may return a promise. */
export function OnStart(): MemberDecorator;
export function OnStart(...args: unknown[]): MemberDecorator {
  return hook('OnStart', 'start', args);
}

/** Runs this method of a singleton in `stop()` or `dispose()`, before anything is disposed. It may return a promise. */
export function OnStop(): MemberDecorator;
export function OnStop(...args: unknown[]): MemberDecorator {
  return hook('OnStop', 'stop', args);
}
