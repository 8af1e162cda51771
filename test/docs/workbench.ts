import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';
import { instrumentClaims } from './claims.js';
import { root, type Dialect, type Page, type Sample } from './pages.js';

const options: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  jsx: ts.JsxEmit.ReactJSX,
  strict: true,
  skipLibCheck: true,
  types: ['node'],
  typeRoots: [join(root, 'node_modules/@types')],
};
const dialects: Record<Dialect, ts.CompilerOptions> = {
  legacy: { experimentalDecorators: true, emitDecoratorMetadata: true },
  standard: {},
};
const probe = new URL('probe.js', import.meta.url).href;

interface Unit {
  page: Page;
  sample: Sample;
  /** Relative to the scratch folder, without an extension. */
  name: string;
  claims: number[];
}

/**
 * Compiles and runs samples in a scratch folder inside the package, where 'tenon-di' resolves to the built package
 * by self-reference. All samples of a dialect share one program, which checks only the files that it is asked about.
 */
export class Workbench {
  readonly #folder: string;
  readonly #units = new Map<Sample, Unit>();
  readonly #programs: Partial<Record<Dialect, ts.Program>> = {};

  constructor(pages: Page[]) {
    mkdirSync(join(root, '.tmp'), { recursive: true });
    this.#folder = mkdtempSync(join(root, '.tmp/docs-'));
    this.#write('globals.d.ts', 'declare function __claim(id: string, actual: unknown, expected: unknown): void;');
    for (const page of pages) {
      for (const sample of page.samples) {
        const name = `${page.path}/${sample.file?.replace(/\.tsx?$/, '') ?? `line-${sample.line}`}`;
        const { code, lines } = instrumentClaims(sample.code, name, sample.extension);
        this.#write(`${name}.${sample.extension}`, code);
        this.#units.set(sample, { page, sample, name, claims: lines });
      }
    }
  }

  /** Everything that is wrong with a sample: nothing, if it compiles, runs and does what the page says. */
  problems(sample: Sample): string[] {
    const unit = this.#units.get(sample)!;
    const errors = this.#compile(unit);
    return errors.length > 0 ? errors : this.#run(unit);
  }

  remove(): void {
    rmSync(this.#folder, { recursive: true, force: true });
  }

  #compile(unit: Unit): string[] {
    const { page, sample } = unit;
    const program = this.#program(sample.dialect);
    const sourceOf = (each: Unit) => program.getSourceFile(this.#pathOf(each));
    const source = sourceOf(unit)!;
    const modules = page.samples.filter(({ file }) => file).flatMap((each) => sourceOf(this.#units.get(each)!) ?? []);
    for (const each of [source, ...modules]) program.emit(each);

    const diagnostics = [
      ...program.getOptionsDiagnostics(),
      ...program.getSyntacticDiagnostics(source),
      ...program.getSemanticDiagnostics(source),
    ];
    return diagnostics.map(({ start = 0, code, messageText }) => {
      const line = sample.line + source.getLineAndCharacterOfPosition(start).line + 1;
      return `${page.path}:${line}: TS${code}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
    });
  }

  #run({ page, sample, name, claims }: Unit): string[] {
    const script = join(this.#folder, sample.dialect, `${name}.js`);
    const { status, error, stdout, stderr, output } = spawnSync(process.execPath, ['--import', probe, script], {
      cwd: dirname(script),
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      env: { ...process.env, FORCE_COLOR: '0' },
      timeout: 60_000,
    });
    const where = (line = 0) => `${page.path}:${sample.line + line}`;
    const held = output?.[3]?.split('\n') ?? [];
    const problems = claims
      .filter((line) => !held.includes(`${name}:${line}`))
      .map((line) => `${where(line)}: this claim is false, or was never checked`);

    if (error) problems.push(`${where()}: did not exit by itself (${error.message})`);
    else if (status !== 0) problems.push(`${where()}: exited with ${status}\n${stderr}`);
    else if (sample.output !== undefined && stdout.trimEnd() !== sample.output.trimEnd()) {
      problems.push(`${where()}: the page shows other output than this:\n${stdout}`);
    }
    return problems;
  }

  #program(dialect: Dialect): ts.Program {
    const units = [...this.#units.values()].filter(({ sample }) => sample.dialect === dialect);
    return (this.#programs[dialect] ??= ts.createProgram(
      [join(this.#folder, 'globals.d.ts'), ...units.map((unit) => this.#pathOf(unit))],
      { ...options, ...dialects[dialect], rootDir: this.#folder, outDir: join(this.#folder, dialect) },
    ));
  }

  #pathOf({ name, sample }: Unit): string {
    return join(this.#folder, `${name}.${sample.extension}`);
  }

  #write(name: string, text: string): void {
    const path = join(this.#folder, name);
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(path, text, { flag: 'wx' });
    } catch (cause) {
      throw new Error(`Cannot write ${relative(this.#folder, path)}. Do two samples have that name?`, { cause });
    }
  }
}
