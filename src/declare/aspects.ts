import { noSuchMethod, wrongArgument, wrongPlace } from '../errors/arguments.js';
import { bindingRecord, type Binding } from './bindings.js';
import { checkArray, checkFunction, checkName, checkOptions } from './checks.js';
import { checkCalledFirst, memberAt, siteOf } from './decorator-site.js';
import { copyDeps } from './dependencies.js';
import { checkClass, nameOf } from './keys.js';
import { keepMarksInReach } from './marks.js';
import { methodsOf } from './methods.js';
import { watchClassDecorators } from './replaced-classes.js';
import { shared } from './shared.js';
import type { Class, ClosedClass, Dep, MemberDecorator, ResolvedAll } from './types.js';
import type { Alter, Around, Call, Pointcut, Weave } from './weave.js';
import { weaver } from './weaver.js';

export type { Alter, Around, Call, Pointcut, Weave };

/** A decorator factory that marks a method, or every method of a class, for `intercept`. */
export interface Aspect<Options> {
  (options: Options): MemberDecorator;
  readonly name: string;
}

const WEAVER_REVISION = 1;

/** All copies of the package use one weaver. It must be the newest, since an older one would pass over some marks. */
function installWeaver(): void {
  if ((shared.weaver?.revision ?? 0) >= WEAVER_REVISION) return;
  shared.weaver = Object.assign(weaver, { revision: WEAVER_REVISION });
}

/**
 * Declares an aspect. A container refuses to build a marked class unless it has an `intercept` for the aspect.
 *
 * @example const Retry = defineAspect<{ times: number }>('Retry');
 */
export function defineAspect<Options = void>(name: string): Aspect<Options> {
  checkName('defineAspect()', name);
  installWeaver();
  const places = 'a class, or on a method that is neither static nor #private';
  const aspect = (options: Options, ...extra: unknown[]): MemberDecorator => {
    checkCalledFirst(name, extra);
    watchClassDecorators();
    return (target, key, descriptor) => {
      const site = siteOf(target, key, descriptor);
      if ((site.kind !== 'method' && site.kind !== 'class') || site.access) throw wrongPlace(name, places);
      Object.assign(memberAt(name, site, 'mark'), { aspect, options });
      if (typeof key === 'object') keepMarksInReach(key as ClassDecoratorContext | ClassMethodDecoratorContext);
    };
  };
  return Object.defineProperties(aspect, { name: { value: name }, '~aspect': { value: true } });
}

function pointcutOf(call: string, where: unknown): Pointcut {
  if (typeof where === 'function' && '~aspect' in where) return where;
  if (typeof where !== 'object' || !where || Array.isArray(where)) {
    throw wrongArgument(call, 'the first argument', 'an aspect or { of, methods }', where);
  }
  checkOptions(call, where, ['of', 'methods']);
  const { of, methods } = where as Record<string, unknown>;
  checkClass(call, 'of', of);
  checkArray(call, 'methods', methods);
  const known: unknown[] = methodsOf(of.prototype as object);
  for (const method of methods) if (!known.includes(method)) throw noSuchMethod(nameOf(of), nameOf(method));
  return { name: nameOf(of), of, methods: [...methods] as string[] };
}

/**
 * Runs `around` in place of each marked method, or of the listed methods of a class that cannot be decorated, on
 * whatever the container hands out. The first interceptor listed is the outermost.
 */
export function intercept<const D extends readonly Dep[], Options = void>(
  where: Aspect<Options> | { of: Class | ClosedClass<unknown>; methods: readonly (string | symbol)[] },
  deps: D,
  around: (call: Call<Options>, ...args: ResolvedAll<D>) => unknown,
): Binding {
  const call = 'intercept()';
  const pointcut = pointcutOf(call, where);
  const copy = copyDeps(call, deps);
  checkFunction(call, 'the interceptor', around, copy.length + 1);
  installWeaver();
  return bindingRecord('intercept', pointcut, 'factory', undefined, around, copy);
}
