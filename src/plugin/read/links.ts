// How one file of the project is tied to the others as it loads, before the plugin adds to it and after.
import type { Class, Node, Program } from 'oxc-parser';
import { wayTo, type Exported } from './meaning.js';
import type { Outline } from './outline.js';
import type { Project } from './project.js';
import type { Imported, Scope } from './scope.js';
import { slotsLeftToTypes } from './signatures.js';
import type { Scoped } from './survey.js';
import { dottedName, forEachChild, isDeclarationFile, isInstalled, PACKAGE, SOURCE_FILES } from './syntax.js';
import { Tracer } from './tracer.js';
import { keysIn, TypeReader } from './types.js';

/** The ties of a file. */
export interface Links {
  /** The files that it imports at run time, as it is written. */
  readonly imports: readonly string[];
  /** The files that must have finished loading before it can, because it says `extends Base` or the like. */
  readonly needs: readonly string[];
  /** The keys that the plugin would add an import for. */
  readonly keys: readonly Exported[];
}

/** What a file's own text says of its ties. */
interface Written {
  readonly outline: Outline;
  readonly importsInUse: ReadonlySet<string>;
  readonly specifiers: readonly string[];
  readonly usedWhileLoading: readonly Imported[];
  /** Those that the plugin may describe. */
  readonly classes: readonly Scoped<Class>[];
}

function projectFiles(project: Project, from: string, specifiers: readonly string[]): string[] {
  return specifiers.flatMap((specifier) => {
    if (specifier.split('/')[0] === PACKAGE) return [];
    const { code, types, inOtherPackage } = project.locate(from, specifier);
    const file = code ?? types;
    return file && SOURCE_FILES.test(file) && !isInstalled(file) && (!inOtherPackage || code === types) ? file : [];
  });
}

const SPECIFIER = /\b(?:from|import|require)\s*(?:\(\s*)?(?:'([^'\n]+)'|"([^"\n]+)")/g;

/** Every file that `file` may import, for a value or for a type. It is searched and not parsed, so there may be more. */
export function possibleImports(project: Project, file: string): readonly string[] {
  const specifiers = project.digest('specifiers', file, (code) =>
    Array.from(code.matchAll(SPECIFIER), ([, single, double]) => (single ?? double)!),
  );
  return projectFiles(project, file, specifiers ?? []);
}

function importsUsedWhileLoading(program: Program, scope: Scope): Imported[] {
  const used = new Map<string, Imported>();
  const visit = (node: Node): void => {
    const names = dottedName(node);
    const imported = names && scope.names.get(names[0]!)?.imported;
    if (imported && !imported.typeOnly) {
      used.set(names.join('.'), { specifier: imported.specifier, path: [...imported.path, ...names.slice(1)] });
    } else if (node.type.includes('Function')) {
      // The body waits for a call, but the decorators of the parameters do not.
      for (const parameter of 'params' in node ? node.params : []) {
        if ('decorators' in parameter) parameter.decorators?.forEach(visit);
      }
    } else if ((node.type === 'PropertyDefinition' || node.type === 'AccessorProperty') && !node.static) {
      node.decorators.forEach(visit);
    } else forEachChild(node, visit);
  };
  visit(program);
  return [...used.values()];
}

/** The imports and re-exports that a compiler keeps. */
function specifiersThatRun({ body }: Program, scope: Scope, importsInUse: ReadonlySet<string>): string[] {
  const exports = [...scope.exports.values(), ...scope.stars].filter(({ typeOnly }) => !typeOnly);
  const names = [...importsInUse, ...exports.flatMap((each) => ('local' in each ? each.local[0]! : []))];
  return [
    ...body.flatMap((node) => (node.type === 'ImportDeclaration' && !node.specifiers.length ? node.source.value : [])),
    ...exports.flatMap((each) => ('specifier' in each ? each.specifier : [])),
    ...names.flatMap((name) => {
      const imported = scope.names.get(name)?.imported;
      return imported && !imported.typeOnly ? imported.specifier : [];
    }),
  ];
}

function writtenIn(project: Project, file: string, code: string): Written | undefined {
  const parsed = isDeclarationFile(file) ? undefined : project.parse(file, code);
  if (!parsed) return undefined;
  const { program, outline } = parsed;
  const { classes, importsInUse } = parsed.survey;
  return {
    outline,
    importsInUse,
    specifiers: specifiersThatRun(program, outline.scope, importsInUse),
    usedWhileLoading: importsUsedWhileLoading(program, outline.scope),
    classes: code.includes(PACKAGE) ? classes : [],
  };
}

/** Reads the ties of a file. */
export function linksOf(project: Project, file: string): Links {
  const written = project.digest('links', file, (code) => writtenIn(project, file, code));
  if (!written) return { imports: [], needs: [], keys: [] };
  const { outline, importsInUse, specifiers, usedWhileLoading, classes } = written;
  const tracer = new Tracer(project);
  const types = new TypeReader(tracer, importsInUse);
  return {
    imports: projectFiles(project, file, specifiers),
    needs: usedWhileLoading.flatMap((imported) => {
      const named = projectFiles(project, file, [imported.specifier]);
      const meaning = named.length ? tracer.imported({ outline, scope: outline.scope }, imported) : undefined;
      // A barrel that is still loading may not have got as far as the declaration.
      return meaning?.is === 'exported' ? wayTo(meaning.site).map((site) => site.outline.file) : named;
    }),
    keys: classes.flatMap(({ node, scope }) => {
      const site = { outline, scope };
      return slotsLeftToTypes(node, (expression) => tracer.ourName(site, expression))
        .flatMap(({ type }) => (type ? keysIn(types.read(site, type)) : []))
        .filter((key) => key.is === 'exported');
    }),
  };
}
