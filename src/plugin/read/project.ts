// The files around the one that is being transformed: where a specifier leads, and the outline of what is there.
import { readFileSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname } from 'node:path';
import type { NapiResolveOptions, ResolveResult, ResolverFactory } from 'oxc-resolver';
import { loadPackage } from '../packages.js';
import { outlineOf, type Outline } from './outline.js';
import { isDeclarationFile, isTypeScript, parse } from './syntax.js';

/** Where a specifier leads. */
export interface Location {
  /** The file that an import of it would run. A types-only module has none. */
  readonly code?: string;
  /** The TypeScript source or the declarations that say what it exports. */
  readonly types?: string;
  /** It is part of another package, whose inner files are not ours to import. */
  readonly inOtherPackage: boolean;
}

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
  import: { ...RESOLUTION, conditionNames: ['node', 'import'], mainFields: ['main'] },
  require: { ...RESOLUTION, conditionNames: ['node', 'require'], mainFields: ['main'] },
} satisfies Record<string, NapiResolveOptions>;

/** One build's view of the disk. It answers from memory until `refresh()`. */
export class Project {
  private readonly resolvers = new Map<keyof typeof RESOLVERS, ResolverFactory>();
  private readonly answers = new Map<string, unknown>();
  /** These outlive a refresh, as long as the file's time and size stay the same. */
  private readonly outlines = new Map<string, { stamp: string; outline: Outline | undefined }>();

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

  /** Undefined if the file cannot be read or parsed. */
  outline(file: string): Outline | undefined {
    return this.remember(`outline ${file}`, () => {
      const stats = statSync(file, { throwIfNoEntry: false });
      if (!stats?.isFile()) return undefined;
      const stamp = `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}`;
      let known = this.outlines.get(file);
      if (known?.stamp !== stamp) {
        const program = parse(file, readFileSync(file).toString(), this.root);
        this.outlines.set(file, (known = { stamp, outline: program && outlineOf(file, program) }));
      }
      return known.outline;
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
