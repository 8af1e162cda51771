// Settles the edited keys of a draft. `bind(K).toClass(C)` also binds `C`, so the outcome for one key can alter another's.
import { selfBinding } from '../../declare/bindings.js';
import { isInjectable } from '../../declare/class-facts.js';
import { NONE } from '../../declare/class-records.js';
import { isFamilyKey, type TokenRecord } from '../../declare/keys.js';
import { edit, type Draft } from './draft.js';
import { boundAt } from './lookup.js';
import { decide, inPlaceOf, isReplacement } from './precedence.js';
import { impliedClass, inListedOrder, lifetimeOf, Registration } from './registration.js';
import type { KeyEntry } from './site.js';

/** Follows exports outward, to the view in which the registration's key is visible. */
export function followExports(registration: Registration): Registration {
  const { key } = registration.binding;
  // To export a key is to export its family too.
  const alias = isFamilyKey(key) ? (key as TokenRecord).base : key;
  let { view } = registration;
  for (; view; view = view.outer) {
    view.offered.add(key).add(alias);
    if (view.exported.has(key) || view.exported.has(alias)) continue;
    view.hidesParts = true;
    break;
  }
  registration.visibleIn = view;
  return registration;
}

/** The aliases whose classes are bound. A module keeps the classes that it exports, whatever became of their aliases. */
function aliasesAmong(entries: Iterable<KeyEntry>): [inForce: Registration[], exporting: Registration[]] {
  const inForce: Registration[] = [];
  const exporting: Registration[] = [];
  for (const entry of entries) {
    for (const each of entry.inForce) if (impliedClass(each)) inForce.push(each);
    for (const each of entry.contributions) if (impliedClass(each)) inForce.push(each);
    for (const each of entry.listed) if (each.view?.exported.has(impliedClass(each))) exporting.push(each);
  }
  return [inForce.sort(inListedOrder), exporting.sort(inListedOrder)];
}

/** Decides every edited key, and then binds the implied classes. */
export function settleKeys(draft: Draft): void {
  const { site, before } = draft;
  /** The keys whose replacements found nothing to replace. */
  const newKeys = new Set<unknown>();
  /** Keys that get another contribution or wrap keep their bindings as they are. */
  const undecided = new Set(
    before && [...before.keys()].filter((key) => site.table.get(key)!.listed !== (before.get(key)?.listed ?? NONE)),
  );
  /** True if a class that had a binding is edited. Then the aliases under other keys have to be looked at again too. */
  let altersClasses = false;
  for (const key of before ? undecided : site.table.keys()) {
    const entry = edit(draft, key);
    const { listed, inForce } = entry;
    for (let i = 0; i < inForce.length; i++) {
      altersClasses ||= typeof key === 'function';
      // The class of an alias that is overruled goes with it. Adding to the set extends this loop.
      if (impliedClass(inForce[i]!)) undecided.add(impliedClass(inForce[i]!));
    }
    if (!listed.length && !inForce.length) continue;
    if (listed.length === 1 && listed[0]!.binding.verb === 'bind' && !isReplacement(listed[0]!)) entry.inForce = listed;
    else if (decide(site, key, entry, isInjectable(key))) newKeys.add(key);
  }

  const edited = before && !altersClasses ? [...before.keys()].map((key) => site.table.get(key)!) : site.table.values();
  const [inForce, exporting] = aliasesAmong(edited);
  for (const alias of [...inForce.filter(({ binding }) => !newKeys.has(binding.key)), ...exporting]) {
    const target = impliedClass(alias);
    if (!newKeys.has(target) || isInjectable(target)) continue;
    // The replacement of an implied class was taken for a new binding. It belongs where the class is implied.
    const entry = edit(draft, target);
    entry.inForce = entry.inForce.filter((each) => each.visibleIn);
  }

  const imply = (alias: Registration): void => {
    const target = impliedClass(alias);
    if (!target) return;
    const implied = followExports(new Registration(selfBinding(target), site.level, alias.view, -1, alias.listedIn));
    if (boundAt(site, implied.visibleIn, target)) return;
    const entry = edit(draft, target);
    const registration = entry.replacement ? inPlaceOf(implied, entry.replacement) : implied;
    entry.inForce = [...entry.inForce, registration];
    imply(registration);
  };
  [...inForce, ...exporting].forEach(imply);
  before?.forEach((old, key) => keepIdentities(draft, key, old?.inForce ?? NONE));
}

/** Whether it builds the class that is its key, just as `@Injectable` alone would. */
function isBareSelfBinding(registration: Registration): boolean {
  const { how, key, target, deps, init, dispose, hooks } = registration.binding;
  return how === 'class' && key === target && (deps ?? init ?? dispose ?? hooks) === undefined;
}

/** Lets each registration that provides the same service as one before the change take over that one's instances. */
function keepIdentities({ site, firstNew }: Draft, key: unknown, old: readonly Registration[]): void {
  const { inForce } = site.table.get(key)!;
  const unlisted = site.injectables.get(key as object);
  for (const next of inForce) {
    const previous = old.find((each) => each.visibleIn === next.visibleIn) ?? (next.visibleIn ? undefined : unlisted);
    if (!previous || previous.view !== next.view) continue;
    const isSame =
      next.layer?.kind === 'replace'
        ? next.position < firstNew && next.position === previous.position
        : isBareSelfBinding(next) && isBareSelfBinding(previous) && lifetimeOf(next) === lifetimeOf(previous);
    if (isSame) next.identity = previous.identity;
  }
  // An @Injectable class stays bound when the alias that implied it goes.
  const implied = old.find((each) => each.position < 0 && !each.view);
  if (implied && !site.level && isInjectable(key)) site.injectables.set(key as object, implied);
}
