// The file that is being transformed, and what is to be added to it.
import { relative, sep } from 'node:path';
import type { Node, Program } from 'oxc-parser';
import type { Site } from '../read/meaning.js';
import type { Outline } from '../read/outline.js';
import type { ParsedFile } from '../read/parsed-file.js';
import type { Project } from '../read/project.js';
import type { Scope } from '../read/scope.js';
import type { Survey } from '../read/survey.js';
import { Tracer } from '../read/tracer.js';
import { TypeReader } from '../read/types.js';
import { Imports } from './imports.js';

/** A string as code. Its line separators are escaped, since they would count as lines. */
export const quote = (text: string): string =>
  JSON.stringify(text).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');

/** A path with forward slashes, on any system. */
export const portable = (path: string): string => path.split(sep).join('/');

/** Text to add at an offset. `before` attaches it to what follows, which matters where two additions meet. */
export interface Insertion {
  readonly at: number;
  readonly text: string;
  readonly before?: boolean;
}

/** How the host loads files. That decides what tells one load of a program from another. */
export type Loading =
  /** It serves the modules that match `HOME_MODULES`. `output` names a build whose files stay apart. */
  | { readonly by: 'bundler'; readonly output?: string }
  | { readonly by: 'webpack' }
  | { readonly by: 'node'; readonly query: string };

/** A parsed file. The additions never hold a line break, so every line keeps its number. */
export class SourceFile {
  readonly path: string;
  readonly code: string;
  readonly program: Program;
  readonly outline: Outline;
  readonly survey: Survey;
  readonly tracer: Tracer;
  readonly types: TypeReader;
  readonly imports: Imports;
  readonly insertions: Insertion[] = [];
  /** They follow the import of the run-time entry. */
  readonly statements = new Set<string>();
  private readonly lineStarts = [0];

  constructor(
    { code, program, outline, survey }: ParsedFile,
    readonly project: Project,
    readonly hasPlaces: boolean,
    readonly loading: Loading,
  ) {
    this.path = outline.file;
    this.code = code;
    this.program = program;
    this.outline = outline;
    this.survey = survey;
    this.tracer = new Tracer(project);
    this.types = new TypeReader(this.tracer, this.survey.importsInUse);
    this.imports = new Imports(code);
    for (const { index, 0: text } of code.matchAll(/\r\n?|\n/g)) this.lineStarts.push(index + text.length);
  }

  siteOf(scope: Scope): Site {
    return { outline: this.outline, scope };
  }

  /** Which of the package's exports an expression names, if any. */
  ourName(scope: Scope, expression: Node): string | undefined {
    return this.tracer.ourName(this.siteOf(scope), expression);
  }

  /** A file's name in messages. Undefined if places are off. */
  nameOf(path: string): string | undefined {
    return this.hasPlaces ? portable(relative(this.project.root, path)) : undefined;
  }

  /** The place of an offset, as `src/orders.ts:12`. Undefined if places are off. */
  placeOf(offset: number): string | undefined {
    let [low, high] = [0, this.lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle]! <= offset) low = middle;
      else high = middle;
    }
    return this.hasPlaces ? `${this.nameOf(this.path)}:${low + 1}` : undefined;
  }

  textOf({ start, end }: Node): string {
    return this.code.slice(start, end);
  }
}
