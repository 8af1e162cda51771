// The files around the one that is being transformed: where a specifier leads, and the outline of what is there.
import { readFileSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname } from 'node:path';
import type { NapiResolveOptions, ResolveResult, ResolverFactory } from 'oxc-resolver';
import { loadPackage } from '../packages.js';
import { outlineOf, type Outline } from './outline.js';
import { parseFile, type ParsedFile } from './parsed-file.js';
import { isDeclarationFile, isInstalled, isTypeScript, parse } from './syntax.js';

/** Where a specifier leads. */
export interface Location {
  /** The file that an import of it would run. A types-only module has none. */
  readonly code?: string;
  /** The TypeScript source or the declarations that say what it exports. */
  readonly types?: string;
  /** It is part of another package, whose inner files are not ours to import. */
  readonly inOtherPackage: boolean;
}

/** Whether nothing was found. */
export const leadsNowhere = ({ code, types }: Location): boolean => !code && !types;

/** Whether a specifier is a path, and so needs no package or alias. */
export const isRelative = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier);

/** Finds whatever any host might: whether a given host does is for that host to say. */
const RESOLUTION: NapiResolveOptions = {
  tsconfig: 'auto',
  conditionNames: ['node', 'browser', 'import', 'require', 'module'],
  mainFields: ['main', 'module'],
  extensions: ['.ts', '.tsx', '.mts', '.cts', '.js', '.jsx', '.mjs', '.cjs'],
  extensionAlias: {
    '.js': ['.ts', '.tsx', '.js'],
    '.jsx': ['.tsx', '.jsx'],
    '.mjs': ['.mts', '.mjs'],
    '.cjs': ['.cts', '.cjs'],
  },
};

const RESOLVERS = {
  code: RESOLUTION,
  types: { ...RESOLUTION, conditionNames: ['types', 'node', 'import', 'require'] },
  withoutAliases: { ...RESOLUTION, tsconfig: undefined },
  // Node's own ways. Whether its loader knows an alias cannot be told: tsx reads no referenced tsconfig.json.
  import: { ...RESOLUTION, tsconfig: undefined, conditionNames: ['node', 'import'], mainFields: ['main'] },
  require: { ...RESOLUTION, tsconfig: undefined, conditionNames: ['node', 'require'], mainFields: ['main'] },
} satisfies Record<string, NapiResolveOptions>;

/** An editor that saves a file may remove it for a moment. The watcher then reports it again. */
function textOf(file: string): string {
  try {
    return readFileSync(file).toString();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return '';
    throw error;
  }
}

/** One build's view of the disk. It answers from memory until `refresh()`. */
export class Project {
  private readonly resolvers = new Map<keyof typeof RESOLVERS, ResolverFactory>();
  private readonly answers = new Map<string, unknown>();
  /** These outlive a refresh, as long as the file's time and size stay the same. */
  private readonly digests = new Map<string, { stamp: string; digest: unknown }>();
  private readonly parsedFiles = new Map<string, ParsedFile | undefined>();

  constructor(readonly root: string) {}

  /** Call this whenever files may have changed. */
  refresh(): void {
    this.answers.clear();
    this.resolvers.clear();
  }

  /** Asks `compute` once for each `question` between two refreshes. */
  remember<T>(question: string, compute: () => T): T {
    if (!this.answers.has(question)) this.answers.set(question, compute());
    return this.answers.get(question) as T;
  }

  /** What `make` makes of a file's text, kept under the name `kind`. Undefined if there is no such file. */
  digest<T>(kind: string, file: string, make: (code: string) => T): T | undefined {
    const stamp = this.remember(`stamp ${file}`, () => {
      const stats = statSync(file, { throwIfNoEntry: false });
      return stats?.isFile() ? `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}` : undefined;
    });
    if (!stamp) return undefined;
    const name = `${kind} ${file}`;
    let known = this.digests.get(name);
    if (known?.stamp !== stamp) this.digests.set(name, (known = { stamp, digest: make(textOf(file)) }));
    return known.digest as T;
  }

  /** A file whose text is `code`. Undefined if it has a syntax error. */
  parse(file: string, code: string): ParsedFile | undefined {
    if (this.parsedFiles.get(file)?.code !== code) this.parsedFiles.set(file, parseFile(file, code, this.root));
    return this.parsedFiles.get(file);
  }

  /** Undefined if the file cannot be read or parsed. */
  outline(file: string): Outline | undefined {
    return this.digest('outline', file, (code) => {
      if (isTypeScript(file) && !isInstalled(file)) return this.parse(file, code)?.outline;
      const program = parse(file, code, this.root);
      return program && outlineOf(file, program);
    });
  }

  /** Where `specifier` leads when the file `from` imports it. */
  locate(from: string, specifier: string): Location {
    return this.remember(`locate ${dirname(from)}\0${specifier}`, () => {
      if (isBuiltin(specifier)) return { code: specifier, inOtherPackage: true };
      const found = this.resolveCode(from, specifier);
      const code = found.path && !isDeclarationFile(found.path) ? found.path : undefined;
      const typed = code && isTypeScript(code) ? found : this.resolver('types').resolveDtsSync(from, specifier);
      const types = typed.path && /\.([cm]?ts|tsx)$/.test(typed.path) ? typed.path : undefined;
      const manifest = (code ? found : typed).packageJsonPath;
      const inOtherPackage = !isRelative(specifier) && manifest !== this.resolveCode(from, from).packageJsonPath;
      return { code, types, inOtherPackage };
    });
  }

  /** The file that `specifier` leads to by one way of resolving, such as Node's for `import`. */
  resolve(way: keyof typeof RESOLVERS, from: string, specifier: string): string | undefined {
    return this.resolver(way).resolveFileSync(from, specifier).path;
  }

  /** A tsconfig.json that cannot be read fails every request, even those that need no alias. */
  private resolveCode(from: string, specifier: string): ResolveResult {
    const found = this.resolver('code').resolveFileSync(from, specifier);
    return found.path ? found : this.resolver('withoutAliases').resolveFileSync(from, specifier);
  }

  private resolver(way: keyof typeof RESOLVERS): ResolverFactory {
    let resolver = this.resolvers.get(way);
    if (!resolver) {
      const { ResolverFactory } = loadPackage('oxc-resolver', this.root);
      this.resolvers.set(way, (resolver = new ResolverFactory(RESOLVERS[way])));
    }
    return resolver;
  }
}
