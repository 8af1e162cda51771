// Matches the marks of a class with interceptors, and puts the interceptors around its methods.
import { wrongArgument } from '../errors/arguments.js';
import { lockedMethod } from '../errors/classes.js';
import { memberLists } from './class-records.js';
import { nameOf } from './keys.js';
import { methodsOf } from './methods.js';
import { forwardTo } from './stand-in.js';
import type { Alter, Around, Call, Pointcut, Weaver } from './weave.js';

type Name = string | symbol;
type Method = ((...args: unknown[]) => unknown) & { '~original'?: Method };

/** One interceptor on one method: its position among those used, and the options of the mark. */
type Link = readonly [around: number, options: unknown];

/** For each marked method, its aspects and their options. A method's mark overrules its class's, a subclass's its base's. */
function marksOf(prototype: object | null): Map<Name, Map<Pointcut, unknown>> {
  const marks = new Map<Name, Map<Pointcut, unknown>>();
  for (const members of memberLists(prototype)) {
    const own = members.filter((member) => member.role === 'mark');
    // Decorators of members run before those of the class, so they come first here.
    for (const { name, aspect, options } of own) {
      for (const method of name === undefined ? methodsOf(prototype) : [name]) {
        const aspects = marks.get(method) ?? new Map<Pointcut, unknown>();
        if (!aspects.has(aspect!)) marks.set(method, aspects.set(aspect!, options));
      }
    }
  }
  return marks;
}

function surround(target: object, method: Name, found: Method, links: Link[], arounds: readonly Around[]): Method {
  // An object that was intercepted before is not intercepted twice.
  const original = found['~original'] ?? found;
  const innermost = (args: readonly unknown[]): unknown => Reflect.apply(original, target, args);
  const run = links.reduceRight((next, [index, options]) => {
    const around = arounds[index]!;
    return (args) => {
      const proceed: Call<unknown>['proceed'] = (others = args) => {
        if (!Array.isArray(others)) throw wrongArgument('proceed()', 'the arguments', 'an array', others);
        return next(others);
      };
      return around({ target, method, args, options, proceed });
    };
  }, innermost);
  const outermost: Method = (...args) => run(args);
  outermost['~original'] = original;
  return outermost;
}

export const weaver: Weaver = (prototype, pointcuts) => {
  const marks = marksOf(prototype);
  const chains = new Map<Name, Link[]>();
  const used: number[] = [];
  pointcuts.forEach((pointcut, position) => {
    const { of, methods } = pointcut;
    const matches = of && (prototype === of.prototype || Object.prototype.isPrototypeOf.call(of.prototype, prototype!));
    const names = matches ? new Set(methods) : [...marks.keys()].filter((name) => marks.get(name)!.has(pointcut));
    for (const name of names) {
      if (used.at(-1) !== position) used.push(position);
      chains.set(name, [...(chains.get(name) ?? []), [used.length - 1, marks.get(name)?.get(pointcut)]]);
    }
  });
  const [unserved] = [...marks].flatMap(([name, aspects]) =>
    [...aspects.keys()].filter((aspect) => !pointcuts.includes(aspect)).map((aspect) => [name, aspect] as const),
  );
  if (!used.length && !unserved) return undefined;

  const apply = (instance: object, arounds: readonly Around[], alter: Alter): object => {
    const methods = instance as Record<Name, Method | undefined>;
    const names = [...chains.keys()].filter((name) => typeof methods[name] === 'function');
    const replace = (name: Name, method: Method): Method | undefined =>
      chains.has(name) ? surround(instance, name, method, chains.get(name)!, arounds) : undefined;
    const isUntouched = Object.isExtensible(instance) && !names.some((name) => methods[name]!['~original']);
    if (alter === 'always' || (alter && isUntouched)) {
      // Own properties shadow the prototype's methods, which is what catches calls through `this`.
      const locked = names.filter((name) => {
        const value = replace(name, methods[name]!);
        return !Reflect.defineProperty(instance, name, { value, writable: true, configurable: true });
      });
      // MobX, for one, binds methods as own properties that cannot be redefined. Only a proxy gets in front of those.
      if (!locked.length) return instance;
      if (alter === 'always') throw lockedMethod(nameOf(instance.constructor), nameOf(locked[0]));
    }
    return forwardTo(() => instance, prototype!, replace);
  };
  return { unserved, used, apply };
};
