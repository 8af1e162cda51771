// A binding is a value that any container may list. A registration is that binding in its place in one of them.
import { bindingRecord, type BindingRecord } from '../../declare/bindings.js';
import { declaredLifetime, declaredPlace } from '../../declare/class-facts.js';
import { NONE } from '../../declare/class-records.js';
import type { ModuleRecord } from '../../declare/modules.js';
import type { KindRecord, LifetimeRecord } from '../../declare/scopes.js';
import type { LayerKind } from './items.js';

/** A module with `exports`, as loaded once. Its other keys can be seen only from inside. */
export interface PrivateModule {
  readonly name: string;
  readonly outer: View;
  readonly exported: ReadonlySet<unknown>;
  /** The level of the site that lists it, and its position among that site's items. */
  readonly level: number;
  readonly position: number;
  /** The keys that it binds or contributes to, itself or through a module inside it. */
  readonly offered: Set<unknown>;
  /** Whether anything inside it differs from what is seen outside. */
  hidesParts: boolean;
}

/** From where keys are looked up: inside a private module, or else (`undefined`) at the top level. */
export type View = PrivateModule | undefined;

export interface Layer {
  readonly kind: LayerKind;
  /** Where this layer starts among the items. An `add` counts as listed with all that lies from `joinsFrom` on. */
  readonly startsAt: number;
  readonly joinsFrom: number;
}

export class Registration {
  /** Where its key can be seen, once exports are followed. */
  visibleIn: View;
  /**
   * Stands for the service that it provides. After `add()` or `replace()`, a registration that provides the same service
   * as an earlier one takes over its identity, and with it the instances that were built.
   */
  identity: Registration = this;
  /** For a wrap as applied to one service: that service, and the wrap as it was listed. */
  wrapped?: Registration;
  wrap?: Registration;
  /** This service inside each wrap. */
  wrappers?: WeakMap<Registration, Registration>;
  /** For a scope input: the kinds that could supply it. */
  suppliers?: readonly KindRecord[];
  /** For a family or a fallback: what it serves for each key so far. */
  served?: WeakMap<object, Registration>;
  /** For one name of a family: that family. */
  family?: Registration;

  constructor(
    readonly binding: BindingRecord,
    /** How far below the root the site that lists it is. */
    readonly level: number,
    /** From where its dependencies are looked up. */
    readonly view?: View,
    /** Its position among the site's items or inputs; -1 if nobody listed it. */
    readonly position = -1,
    readonly listedIn?: ModuleRecord,
    readonly layer?: Layer,
  ) {
    this.visibleIn = view;
  }
}

export function inputRegistration(
  level: number,
  key: unknown,
  suppliers: readonly KindRecord[],
  position?: number,
): Registration {
  const binding = bindingRecord('bind', key, 'value', undefined, undefined, NONE, { lifetime: suppliers[0] as never });
  const input = new Registration(binding, level, undefined, position);
  input.suppliers = suppliers;
  return input;
}

/** Whether someone wrote `bind` for it, which is what a default yields to. */
export const isListedBind = (registration: Registration | undefined): boolean =>
  registration?.binding.verb === 'bind' && registration.position >= 0;

/** The class that `toClass` binds along with its key, if this is such an alias. */
export const impliedClass = ({ binding }: Registration): BindingRecord['target'] =>
  binding.how === 'alias' ? binding.target : undefined;

/** The service inside any wraps. */
export const unwrapped = (registration: Registration): Registration =>
  registration.wrapped ? unwrapped(registration.wrapped) : registration;

export function lifetimeOf({ binding }: Registration): LifetimeRecord {
  const declared = binding.how === 'class' ? declaredLifetime(binding.target!) : undefined;
  return binding.lifetime ?? declared ?? (binding.how === 'value' ? 'singleton' : 'transient');
}

/** The file and line that say how the service is made, if the build plugin has recorded them. */
export const placeOf = ({ binding }: Registration): string | undefined =>
  (binding.how === 'class' && !binding.deps ? declaredPlace(binding.target!) : undefined) ?? binding.place;

/** Sorts as listed, a parent's before a child's, and puts last what nobody listed. */
export const inListedOrder = (a: Registration, b: Registration): number =>
  a.level - b.level ||
  (a.position >>> 0) - (b.position >>> 0) ||
  (a.visibleIn?.position ?? -1) - (b.visibleIn?.position ?? -1);
