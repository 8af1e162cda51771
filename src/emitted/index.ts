// What files call once the build plugin has transformed them. A program without the plugin bundles none of this.
import type { BindingRecord } from '../declare/bindings.js';
import { baseOf, ownMembers, recordFor } from '../declare/class-records.js';
import { isObject, peekAt, shared } from '../declare/shared.js';
import type { Class } from '../declare/types.js';
import { handOverIn } from './hand-over.js';
import { attach, isClassKey, type WrittenList } from './written.js';

/** Whether the nearest base that describes a constructor names its keys itself. */
function inheritsNamedKeys(target: Class): boolean {
  for (let base = baseOf(target); base; base = baseOf(base)) {
    const record = shared.classes.get(base);
    if (record?.deps ?? record?.injected) return true;
    if (record?.written) return false;
  }
  return false;
}

/**
 * For the plugin's output only. A class decorator, in either dialect, that records a class's place and the written types
 * of its parameters and members. `passesOn` marks a constructor that takes the keys which its base names, if it does.
 */
export function describe(
  place: string | undefined,
  parameters?: unknown[] | (() => unknown[]),
  members?: [name: PropertyKey, parameters: unknown[] | (() => unknown[])][],
  passesOn?: boolean,
): (target: object, context?: unknown) => void {
  return (target, context) => {
    const record = recordFor(target);
    record.place = place;
    if (parameters && !(passesOn && !record.types && inheritsNamedKeys(target as Class))) {
      attach(record, parameters as WrittenList);
    }
    if (!members) return;
    // Standard decorators put their metadata object on the class only after the last of them has run.
    const declared = shared.members.get(peekAt(context, 'metadata') as object) ?? ownMembers(target as Class);
    for (const member of declared) {
      const list = members.find(([name]) => name === member.name)?.[1];
      if (list && (member.role === 'field' || member.role === 'method')) attach(member, list as WrittenList, member);
    }
  };
}

/** For the plugin's output only. Records where a binding is written. */
export function at<T>(place: string, binding: T): T {
  Reflect.set(binding as object, 'place' satisfies keyof BindingRecord, place);
  return binding;
}

const follow = (start: unknown, path: readonly string[]): unknown => path.reduce(peekAt, start);

/** For the plugin's output only. An export of a module that may not have it, or null. */
export function exported(module: unknown, ...path: string[]): unknown {
  // Node lists only some exports of a CommonJS module by name. And with `export =`, the module is itself the default.
  const whole = peekAt(module, 'default');
  const found = path.length ? (follow(module, path) ?? follow(whole, path)) : whole;
  return (
    found ?? (isObject(module) && (path[0] ?? 'default') === 'default' ? follow(module, path.slice(1)) : null) ?? null
  );
}

/** For the plugin's output only. A global class such as `URL`, or null. */
export function globalClass(...path: string[]): unknown {
  const found = follow(globalThis, path);
  return isClassKey(found) ? found : null;
}

/** For the plugin's output only. Gives a key to a file that cannot import it, because that file must load first. */
export function giveKey(home: object | string | undefined, id: string, read: () => unknown): void {
  handOverIn(home, id).give(read);
}

/** For the plugin's output only. The function that reads a key from {@link giveKey}, or undefined until it has come. */
export function expectKey(home: object | string | undefined, id: string): (...path: string[]) => unknown {
  const read = handOverIn(home, id).expect();
  return (...path) => follow(read(), path);
}
