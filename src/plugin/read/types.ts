// Reads a written type as the dependency that it asks for.
import type { TSType, TSTypeReference } from 'oxc-parser';
import { NOTHING, type Meaning, type NoValue, type Site } from './meaning.js';
import { dottedName } from './syntax.js';
import type { Tracer } from './tracer.js';

/** A dependency, as far as syntax can tell. */
export type Wanted =
  | Exclude<Meaning, { is: 'alias' }>
  /** The result of calling one of the package's functions, such as `lazy`. */
  | { readonly is: 'call'; readonly name: string; readonly args: readonly Wanted[] }
  | { readonly is: 'optional'; readonly inner: Wanted; readonly otherwise: undefined | null };

/** For each of the package's types: the function that makes its dependency, and how many type arguments that takes. */
const HANDLES = new Map<string, readonly [name: string, arity: number]>([
  ['Lazy', ['lazy', 1]],
  ['Provider', ['provider', 1]],
  ['Owned', ['owned', 1]],
  ['Factory', ['factory', 1]],
  ['AsyncFactory', ['asyncFactory', 1]],
  ['Runner', ['runner', 2]],
  ['Assisted', ['assisted', 0]],
]);

/** Global types that have a value of the same name, but that never mean it as a key. */
const NOT_KEYS = new Set(['Object', 'String', 'Number', 'Boolean', 'Symbol', 'BigInt', 'Function', 'Promise']);

/** Aliases nested deeper than this refer to themselves. */
const MAX_DEPTH = 16;

const isOptional = (wanted: Wanted): boolean => wanted.is === 'optional';

/** `inner` if it is bound, and else `otherwise`. A caller's argument is never unbound. */
export function orElse(inner: Wanted, otherwise: undefined | null): Wanted {
  if (inner.is === 'call' && inner.name === 'assisted') return inner;
  if (inner.is !== 'optional') return { is: 'optional', inner, otherwise };
  return otherwise === undefined ? { ...inner, otherwise } : inner;
}

function call(name: string, args: readonly Wanted[]): Wanted {
  return args.find((each): each is NoValue => each.is === 'nothing') ?? { is: 'call', name, args };
}

/** Only a key has contributions, so there is no list of handles. */
const listOf = (item: Wanted): Wanted => (item.is === 'call' || isOptional(item) ? NOTHING : call('all', [item]));

/** Reads the types of one file. */
export class TypeReader {
  constructor(
    private readonly tracer: Tracer,
    private readonly importsInUse: ReadonlySet<string>,
  ) {}

  /** What `type`, written at `site`, asks for. */
  read(site: Site, type: TSType, depth = 0): Wanted {
    if (depth > MAX_DEPTH) return NOTHING;
    switch (type.type) {
      case 'TSArrayType':
        return listOf(this.read(site, type.elementType, depth));
      case 'TSTypeOperator':
        return type.operator === 'readonly' ? this.read(site, type.typeAnnotation, depth) : NOTHING;
      case 'TSUnionType':
        return this.union(site, type.types, depth);
      case 'TSTypeReference':
        return this.reference(site, type, depth);
      case 'TSImportType': {
        const path = type.qualifier && dottedName(type.qualifier);
        const meaning = path ? this.tracer.imported(site, { specifier: type.source.value, path }) : NOTHING;
        return this.apply(site, meaning, type.typeArguments?.params ?? [], depth);
      }
      default:
        return NOTHING;
    }
  }

  private union(site: Site, types: readonly TSType[], depth: number): Wanted {
    const isUndefined = ({ type }: TSType): boolean => type === 'TSUndefinedKeyword' || type === 'TSVoidKeyword';
    const others = types.filter((type) => !isUndefined(type) && type.type !== 'TSNullKeyword');
    const inner = others.length === 1 ? this.read(site, others[0]!, depth) : NOTHING;
    return others.length === types.length ? inner : orElse(inner, types.some(isUndefined) ? undefined : null);
  }

  private reference(site: Site, { typeName, typeArguments }: TSTypeReference, depth: number): Wanted {
    const path = dottedName(typeName);
    if (!path) return NOTHING;
    const args = typeArguments?.params ?? [];
    if (!args.length && this.isImportInUse(site, path)) return { is: 'local', path, isClass: false };
    return this.apply(site, this.tracer.type(site, path), args, depth);
  }

  /** The compiler keeps such an import, so the name can be used as it stands, and no other file need be read. */
  private isImportInUse({ via, scope, outline }: Site, [name = '', ...rest]: readonly string[]): boolean {
    return !via && !rest.length && this.importsInUse.has(name) && scope.find(name, () => true) === outline.scope;
  }

  private apply(site: Site, meaning: Meaning, args: readonly TSType[], depth: number): Wanted {
    const first = (): Wanted => (args[0] ? this.read(site, args[0], depth) : NOTHING);
    if (meaning.is === 'alias') {
      // `type Orders = Lazy<Order>` would be followed for ever if it named itself, hence the depth.
      const aliased = this.read(meaning.site, meaning.type, depth + 1);
      return aliased === NOTHING && !args.length ? { is: 'nothing', declared: meaning.declared } : aliased;
    }
    if (meaning.is === 'global') {
      const name = meaning.path.join('.');
      if (name === 'Array' || name === 'ReadonlyArray') return listOf(first());
      if (name === 'Readonly') return first();
      return NOT_KEYS.has(name) ? NOTHING : meaning;
    }
    if (meaning.is !== 'ours' || meaning.name === 'Container') return meaning;
    if (meaning.name === 'Resolved') return this.typeQuery(site, args[0]);
    const [name, arity = 0] = HANDLES.get(meaning.name) ?? [];
    if (!name || args.length < arity) return NOTHING;
    const startsWithValue = name === 'factory' || name === 'asyncFactory' || name === 'runner';
    const read = (arg: TSType, i: number): Wanted =>
      startsWithValue && i === 0 ? this.typeQuery(site, arg) : this.read(site, arg, depth);
    return call(name, args.slice(0, arity).map(read));
  }

  /** The value in `typeof value`. */
  private typeQuery(site: Site, type: TSType | undefined): Wanted {
    const path = type?.type === 'TSTypeQuery' ? dottedName(type.exprName) : undefined;
    if (!path) return NOTHING;
    if (this.isImportInUse(site, path)) return { is: 'local', path, isClass: false };
    const meaning = this.tracer.value(site, path);
    return meaning.is === 'alias' ? NOTHING : meaning;
  }
}
