// Follows a name through scopes, imports and barrels to its declaration. An import statement does not show whether a
// name is a value, and importing one that is not would break the build, or run a module for nothing.
import type { Node } from 'oxc-parser';
import { NOTHING, type Meaning, type Site } from './meaning.js';
import type { Outline } from './outline.js';
import { leadsNowhere, type Project } from './project.js';
import type { Declaration, Imported, Scope } from './scope.js';
import { starsThatMayExport } from './stars.js';
import { dottedName, isDeclarationFile, isInstalled, isTypeScript, PACKAGE } from './syntax.js';

const isType = ({ type, value, imported, sameAs }: Declaration): unknown =>
  type ?? imported ?? sameAs ?? value === 'class';
const isNamespace = ({ namespace, imported, sameAs }: Declaration): unknown => namespace ?? imported ?? sameAs;
const isValue = (declaration: Declaration): unknown => declaration.value ?? isNamespace(declaration);
const hidesValue = ({ value, imported }: Declaration): unknown => value ?? (imported && !imported.typeOnly);

/** Stands for any value, or for any doubt, in a sealed module. The import that led there takes its place. */
const PERHAPS: Meaning = { is: 'global', path: [] };

/** Traces the names of one file. */
export class Tracer {
  /** The other files that the answers depend on. */
  readonly filesRead = new Set<string>();
  /** The imports that led to no file. */
  readonly unresolved: [from: string, specifier: string][] = [];
  /** The look-ups under way. Barrels may export each other, so one can lead back to itself. */
  private readonly pending: { readonly subject: object; readonly name: string }[] = [];

  constructor(readonly project: Project) {}

  /** What `path` means in a type. */
  type(site: Site, path: readonly string[]): Meaning {
    const [name = '', ...rest] = path;
    const scope = site.scope.find(name, rest.length ? isNamespace : isType);
    if (scope) return this.declared(site, scope, path);
    // A token may take the name of a global type.
    const token = rest.length ? undefined : site.scope.find(name, ({ value }) => value === 'variable');
    return token ? this.declared(site, token, path) : { is: 'global', path };
  }

  /** What `path` means in an expression, or after `typeof`. */
  value(site: Site, path: readonly string[]): Meaning {
    const scope = site.scope.find(path[0]!, isValue);
    return scope ? this.declared(site, scope, path) : { is: 'global', path };
  }

  /** Which of the package's exports an expression names, if any. */
  ourName(site: Site, expression: Node): string | undefined {
    const path = dottedName(expression);
    if (!path) return undefined;
    // Reading the types of every other library whose decorators the file uses would cost much, and find nothing.
    const { file, scope } = site.outline;
    const specifier = scope.names.get(path[0]!)?.imported?.specifier ?? PACKAGE;
    if (specifier !== PACKAGE && isInstalled(this.project.locate(file, specifier).code ?? '')) return undefined;
    const meaning = this.value(site, path);
    return meaning.is === 'ours' ? meaning.name : undefined;
  }

  /** What an import in the module at `site` means. */
  imported(site: Site, { specifier, path }: Imported): Meaning {
    if (specifier === PACKAGE) return path.length === 1 ? { is: 'ours', name: path[0]! } : NOTHING;
    const from = site.outline.file;
    const location = this.project.locate(from, specifier);
    if (leadsNowhere(location)) this.unresolved.push([from, specifier]);
    const { code, types, inOtherPackage } = location;
    const outline = types === undefined ? undefined : this.read(types);
    const enter = (sealed: boolean): Meaning =>
      this.exported({ outline: outline!, scope: outline!.scope, via: { from: site, specifier }, sealed }, path);
    if (site.sealed) return outline ? enter(true) : PERHAPS;

    const isSource = code !== undefined && code === types && !outline?.scope.assigned;
    if (outline && !inOtherPackage && (isSource || !code)) return enter(false);
    if (types && !code) return NOTHING;
    const found = outline ? enter(true) : PERHAPS;
    if (found.is === 'ours') return found;
    if (found.is === 'global') return { is: 'foreign', from, specifier, path };
    // A package of the workspace that runs from its source has no second copy, so its inner files can be imported.
    const runsFromSource = isSource && (this.project.resolve('withoutAliases', from, specifier) ?? code) === code;
    return runsFromSource ? enter(false) : NOTHING;
  }

  /** The outline of another file, which the answers then depend on. */
  read(file: string): Outline | undefined {
    if (!isInstalled(file)) this.filesRead.add(file);
    return this.project.outline(file);
  }

  private exported(site: Site, path: readonly string[]): Meaning {
    return this.once(site.scope, path, () => this.lookUpExport(site, path) ?? (site.sealed ? PERHAPS : NOTHING));
  }

  private once(subject: object, [name = '']: readonly string[], lookUp: () => Meaning): Meaning {
    if (this.pending.some((each) => each.subject === subject && each.name === name)) return NOTHING;
    this.pending.push({ subject, name });
    const found = lookUp();
    this.pending.pop();
    return found;
  }

  private lookUpExport(site: Site, path: readonly string[]): Meaning | undefined {
    const { scope, sealed } = site;
    const [name = '', ...rest] = path;
    if (scope.assigned) return this.value(site, [...scope.assigned, ...(name === 'default' ? rest : path)]);
    const entry = scope.exports.get(name);
    if (entry) {
      const found =
        'local' in entry
          ? this.local(site, [...entry.local, ...rest])
          : this.imported(site, { specifier: entry.specifier, path: [...entry.path, ...rest] });
      return sealed && entry.typeOnly && found?.is === 'global' ? NOTHING : found;
    }
    // Declaration files and ambient namespaces export what they declare, whether or not they say so.
    const own = scope.names.get(name);
    if (own && !own.imported && isDeclarationFile(site.outline.file)) return this.declared(site, scope, path);

    let found: Meaning | undefined;
    for (const { specifier, typeOnly } of starsThatMayExport(this, site, name)) {
      const meaning = this.imported(site, { specifier, path });
      if (meaning.is === 'nothing' || meaning.is === 'alias') found ??= meaning;
      else if (sealed && typeOnly && meaning.is === 'global') found ??= NOTHING;
      else if (meaning.is !== 'foreign') return meaning;
      // A package that merely might have the name yields to a module that is known to.
      else if (!found) found = meaning;
    }
    return found;
  }

  private local(site: Site, path: readonly string[]): Meaning | undefined {
    const scope = site.scope.find(path[0]!, () => true);
    return scope && this.declared(site, scope, path);
  }

  /** What `path` means, given the scope that declares its first name. */
  private declared(site: Site, scope: Scope, path: readonly string[]): Meaning {
    const [name = '', ...rest] = path;
    const declaration = scope.names.get(name)!;
    const { type, value, imported, sameAs, namespace } = declaration;
    if (rest.length && namespace) return this.inNamespace(site, scope, path, namespace);
    if (sameAs) return this.once(declaration, path, () => this.value({ ...site, scope }, [...sameAs, ...rest]));
    if (value && (value !== 'other' || rest.length))
      return this.reach(site, scope, path, value === 'class' && !rest.length);
    if (imported) {
      const found = this.imported(site, { specifier: imported.specifier, path: [...imported.path, ...rest] });
      return site.sealed && imported.typeOnly && found.is === 'global' ? NOTHING : found;
    }
    const { outline } = site;
    const declared = !value && type !== 'parameter' && isTypeScript(outline.file) ? { name, outline } : undefined;
    if (typeof type !== 'object') return { is: 'nothing', declared };
    return {
      is: 'alias',
      type: type.alias,
      parameters: type.parameters,
      site: { ...site, scope: type.scope },
      declared,
    };
  }

  private inNamespace(site: Site, scope: Scope, path: readonly string[], namespace: Scope): Meaning {
    const found = this.exported({ ...site, scope: namespace, sealed: true }, path.slice(1));
    if (found.is === 'alias') return { ...found, site: { ...found.site, sealed: site.sealed } };
    return found.is === 'global' ? this.reach(site, scope, path, false) : found;
  }

  /** How to get at a value that `scope` declares. */
  private reach(site: Site, scope: Scope, path: readonly string[], isClass: boolean): Meaning {
    if (site.sealed) return PERHAPS;
    const [name = '', ...rest] = path;
    const { ambient } = scope.names.get(name)!;
    if (!site.via) {
      if (ambient) return { is: 'global', path };
      return (site.scope.find(name, hidesValue) ?? scope) === scope ? { is: 'local', path, isClass } : NOTHING;
    }
    if (ambient || scope.parent || isDeclarationFile(site.outline.file)) return NOTHING;
    const isIt = (exportName: string): boolean => {
      const entry = scope.exports.get(exportName);
      return !!entry && !entry.typeOnly && 'local' in entry && entry.local.join('.') === name;
    };
    const exportName = isIt(name) ? name : [...scope.exports.keys()].find(isIt);
    return exportName === undefined ? NOTHING : { is: 'exported', site, path: [exportName, ...rest], isClass };
  }
}
