// Reads a written type as the dependency that it asks for.
import type { TSImportType, TSType, TSTypeReference } from 'oxc-parser';
import { NOTHING, type Alias, type Meaning, type NoValue, type Site } from './meaning.js';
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

/** What a dependency is made of in the end: `Db` in `Lazy<Db[]> | null`. */
export const keysIn = (wanted: Wanted): Exclude<Wanted, { is: 'call' | 'optional' }>[] =>
  wanted.is === 'optional' ? keysIn(wanted.inner) : wanted.is === 'call' ? wanted.args.flatMap(keysIn) : [wanted];

/** Only a key has contributions, so there is no list of handles. */
const listOf = (item: Wanted): Wanted => (item.is === 'call' || isOptional(item) ? NOTHING : call('all', [item]));

/** A type, with all that is needed to read it. */
interface Written {
  readonly type: TSType;
  readonly site: Site;
  /** Inside a generic alias: what each of its parameters stands for. */
  readonly given?: ReadonlyMap<string, Written>;
  /** How many aliases have led here. */
  readonly depth: number;
}

/** What a type stands for if it is a parameter of the alias that it is written in. */
function substituted(written: Written): Written {
  const { type, given } = written;
  const argument = type.type === 'TSTypeReference' && given?.get(dottedName(type.typeName)?.join('.') ?? '');
  return argument ? substituted(argument) : written;
}

/** Reads the types of one file. */
export class TypeReader {
  constructor(
    private readonly tracer: Tracer,
    private readonly importsInUse: ReadonlySet<string>,
  ) {}

  /** What `type`, written at `site`, asks for. */
  read(site: Site, type: TSType): Wanted {
    return this.wanted({ type, site, depth: 0 });
  }

  private wanted(asWritten: Written): Wanted {
    const written = substituted(asWritten);
    const { type, site, depth } = written;
    if (depth > MAX_DEPTH) return NOTHING;
    switch (type.type) {
      case 'TSArrayType':
        return listOf(this.wanted({ ...written, type: type.elementType }));
      case 'TSTypeOperator':
        return type.operator === 'readonly' ? this.wanted({ ...written, type: type.typeAnnotation }) : NOTHING;
      case 'TSUnionType':
        return this.union(written, type.types);
      case 'TSTypeReference':
      case 'TSImportType': {
        const args = (type.typeArguments?.params ?? []).map((arg) => ({ ...written, type: arg }));
        return this.apply(this.meaningOf(site, type), args, depth);
      }
      default:
        return NOTHING;
    }
  }

  private union(written: Written, types: readonly TSType[]): Wanted {
    const isUndefined = ({ type }: TSType): boolean => type === 'TSUndefinedKeyword' || type === 'TSVoidKeyword';
    const others = types.filter((type) => !isUndefined(type) && type.type !== 'TSNullKeyword');
    const inner = others.length === 1 ? this.wanted({ ...written, type: others[0]! }) : NOTHING;
    return others.length === types.length ? inner : orElse(inner, types.some(isUndefined) ? undefined : null);
  }

  private meaningOf(site: Site, type: TSTypeReference | TSImportType): Meaning {
    const name = type.type === 'TSImportType' ? type.qualifier : type.typeName;
    const path = name && dottedName(name);
    if (!path) return NOTHING;
    if (type.type === 'TSImportType') return this.tracer.imported(site, { specifier: type.source.value, path });
    if (!type.typeArguments && this.isImportInUse(site, path)) return { is: 'local', path, isClass: false };
    return this.tracer.type(site, path);
  }

  /** The compiler keeps such an import, so the name can be used as it stands, and no other file need be read. */
  private isImportInUse({ via, scope, outline }: Site, [name = '', ...rest]: readonly string[]): boolean {
    return !via && !rest.length && this.importsInUse.has(name) && scope.find(name, () => true) === outline.scope;
  }

  private apply(meaning: Meaning, args: readonly Written[], depth: number): Wanted {
    if (meaning.is === 'alias') return this.alias(meaning, args, depth + 1);
    if (meaning.is === 'global') return this.standardType(meaning.path.join('.'), args[0]) ?? meaning;
    if (meaning.is !== 'ours' || meaning.name === 'Container') return meaning;
    if (meaning.name === 'Resolved') return this.typeQuery(args[0]);
    const [name, arity = 0] = HANDLES.get(meaning.name) ?? [];
    if (!name || args.length < arity) return NOTHING;
    const startsWithValue = name === 'factory' || name === 'asyncFactory' || name === 'runner';
    const read = (arg: Written, i: number): Wanted =>
      startsWithValue && i === 0 ? this.typeQuery(arg) : this.wanted(arg);
    return call(name, args.slice(0, arity).map(read));
  }

  private alias({ type, parameters, site, declared }: Alias, args: readonly Written[], depth: number): Wanted {
    const given = new Map<string, Written>();
    for (const [i, { name, default: fallback }] of parameters.entries()) {
      const argument = args[i] ?? (fallback && { type: fallback, site, given: new Map(given), depth });
      if (argument) given.set(name.name, argument);
    }
    const aliased = this.wanted({ type, site, given, depth });
    return aliased === NOTHING && !args.length ? { is: 'nothing', declared } : aliased;
  }

  /** Undefined if `name` is not one of TypeScript's own types, and so may be a global class. */
  private standardType(name: string, argument: Written | undefined): Wanted | undefined {
    const inner = (): Wanted => (argument ? this.wanted(argument) : NOTHING);
    switch (name) {
      case 'Array':
      case 'ReadonlyArray':
        return listOf(inner());
      case 'Readonly':
        return inner();
      case 'NonNullable': {
        const wanted = inner();
        return wanted.is === 'optional' ? wanted.inner : wanted;
      }
      case 'InstanceType':
        return this.typeQuery(argument);
      default:
        return NOT_KEYS.has(name) ? NOTHING : undefined;
    }
  }

  /** The value in `typeof value`. */
  private typeQuery(written: Written | undefined): Wanted {
    if (!written) return NOTHING;
    const { type, site } = substituted(written);
    const path = type.type === 'TSTypeQuery' ? dottedName(type.exprName) : undefined;
    if (!path) return NOTHING;
    if (this.isImportInUse(site, path)) return { is: 'local', path, isClass: false };
    const meaning = this.tracer.value(site, path);
    return meaning.is === 'alias' ? NOTHING : meaning;
  }
}
