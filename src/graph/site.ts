import { bindingRecord, type BindingRecord } from '../declare/bindings.js';
import { NONE } from '../declare/class-records.js';
import type { KindRecord } from '../declare/scopes.js';
import { unknownKind } from '../errors/arguments.js';
import { outsideKind } from '../errors/running.js';
import type { Item } from './items.js';
import type { Node } from './node.js';

/** A namespace of keys: the top level of a container, or a private module. */
export class Space {
  readonly bindings = new Map<unknown, Registration>();
  readonly contributions = new Map<unknown, Registration[]>();
  readonly wraps = new Map<unknown, Registration[]>();
  readonly interceptors: Registration[] = [];

  constructor(
    /** Only a private module has one. */
    readonly parent?: Space,
    readonly name?: string,
    readonly exports?: ReadonlySet<unknown>,
  ) {}
}

/** A binding in its place. */
export class Registration {
  /** The space in which its key is visible, once exports are followed. */
  landing: Space;
  /** Its node in its own site. Other sites keep theirs themselves. */
  node: Node | undefined = undefined;
  /** For a wrap as applied to one service: that service. */
  inner?: Registration;
  /** This service under each wrap. */
  wrapped?: WeakMap<Registration, Registration>;
  /** For a scope input: the kinds that could supply it. */
  suppliers?: readonly KindRecord[];

  constructor(
    readonly binding: BindingRecord,
    readonly site: Site,
    /** Where its dependencies are looked up. */
    readonly space: Space,
    /** Its position among the site's items or inputs; -1 if nobody listed it. */
    readonly index = -1,
    readonly module?: string,
  ) {
    this.landing = space;
  }
}

export function inputRegistration(
  site: Site,
  key: unknown,
  suppliers: readonly KindRecord[],
  index = -1,
): Registration {
  const binding = { ...bindingRecord('bind', key, 'value', undefined, undefined, NONE), lifetime: suppliers[0] };
  const input = new Registration(binding, site, site.space, index);
  input.suppliers = suppliers;
  return input;
}

/**
 * A position in the tree of containers, as far as linking can tell: the root, a scope of some kind or a child of some
 * shape, under another site. All containers at one site share its nodes, so a site never holds what a request supplies.
 * A plain scope changes no lookup, and stays at its parent's site.
 */
export class Site {
  /** From the root down to this site. */
  readonly chain: readonly Site[];
  readonly space = new Space();
  /** The kinds declared here and above. */
  kinds: readonly KindRecord[];
  /** The items that it was made from, and the private modules among them. */
  items: readonly Item[] = NONE;
  privates: readonly Space[] = NONE;
  /** Every binding and contribution that is in force, in order. */
  registrations: readonly Registration[] = NONE;
  /** Supplied values that have a `dispose` option. */
  ownedValues: readonly Registration[] = NONE;
  /** Whether an interceptor here or above names a class, and so may apply where nothing is marked. */
  interceptsByClass: boolean;
  standIn: ((key: unknown, how: string) => unknown) | undefined;
  /** Registrations made on demand: `@Injectable` classes at the root, and inputs whose scope is not open. */
  readonly injectables = new WeakMap<object, Registration>();
  readonly unopened = new Map<unknown, Registration>();
  /** Nodes by the space that asks, then by registration or dependency record. */
  readonly nodes = new Map<Space, WeakMap<object, Node>>();
  verified = false;

  private readonly opened = new Map<unknown, Site>();
  private latestKind: Site | undefined = undefined;
  /** The sites of children, by their first key. */
  shapes: WeakMap<object, Site[]> | undefined = undefined;
  namedShapes: Map<unknown, Site[]> | undefined = undefined;
  latestShape: Site | undefined = undefined;
  /** Keys that some child binds, for a hint. */
  childKeys: WeakSet<object> | undefined = undefined;

  /** How many inputs its kind has. They take the first slots. */
  readonly inputs: number;

  /** The engines' own: how many slots a scope here has, how many the root has, and what each key leads to. */
  slots: number;
  rootSlots = 0;
  readonly routes = new Map<unknown, unknown>();
  /** The latest route to something that had to be built. */
  latestKey: unknown = this;
  latestRoute: unknown = undefined;

  constructor(
    readonly parent?: Site,
    readonly kind?: KindRecord,
  ) {
    this.chain = [...(parent?.chain ?? NONE), this];
    this.kinds = parent?.kinds ?? NONE;
    this.standIn = parent?.standIn;
    this.interceptsByClass = parent?.interceptsByClass ?? false;
    this.slots = this.inputs = kind?.keys.length ?? 0;
    kind?.keys.forEach((key, i) => this.space.bindings.set(key, inputRegistration(this, key, [kind], i)));
  }

  /** The nearest site of that kind, this one included. */
  nearest(kind: KindRecord): Site | undefined {
    for (let i = this.chain.length; i--;) if (this.chain[i]!.kind === kind) return this.chain[i];
    return undefined;
  }

  /** The site of a scope that was opened here before. */
  reopen(kind: unknown): Site | undefined {
    const { latestKind } = this;
    if (latestKind !== undefined && latestKind.kind === kind) return latestKind;
    return (this.latestKind = this.opened.get(kind));
  }

  open(kind: KindRecord): Site {
    if (!this.kinds.includes(kind)) throw unknownKind(kind.name);
    if (kind.within && !this.nearest(kind.within)) throw outsideKind(kind.name, kind.within.name);
    const site = this.kind === kind ? this : new Site(this, kind);
    this.opened.set(kind, site);
    return site;
  }
}
