// Writes each dialect's two programs into .tmp/ and compiles them as that library's users would.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dialects } from './dialects.js';
import { application, coldStart } from './graphs.js';

const require = createRequire(import.meta.url);
export const generated = new URL('.tmp/', import.meta.url);

/** Makes `.tmp/<name>.js` for the warm workloads and `.tmp/<name>.cold.js` for the cold start. */
export function generate(name) {
  const dialect = dialects[name];
  const program = (services) =>
    [
      dialect.imports,
      ...services.map(dialect.declare),
      `export function wire(options) { ${dialect.wire(services)} }`,
    ].join('\n');
  const start = `export function start(options) { const container = wire(options); return ${dialect.getAll(coldStart)}; }`;

  mkdirSync(generated, { recursive: true });
  emit(name, program(application), dialect.metadata);
  emit(`${name}.cold`, `${program(coldStart).replaceAll('export class', 'class')}\n${start}`, dialect.metadata);
}

/** Compiles only when the source or the way of compiling it has changed, since TypeScript takes seconds. */
function emit(name, source, metadata) {
  const [input, output] = ['ts', 'js'].map((extension) => new URL(`${name}.${extension}`, generated));
  const stamped = `// metadata: ${metadata ?? 'none'}\n${source}`;
  if (existsSync(input) && existsSync(output) && readFileSync(input, 'utf8') === stamped) return;
  writeFileSync(output, compile(stamped, metadata));
  writeFileSync(input, stamped);
}

function compile(source, metadata) {
  const ts = require('typescript');
  const { outputText, diagnostics } = ts.transpileModule(source, {
    reportDiagnostics: true,
    compilerOptions: {
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.ES2022,
      useDefineForClassFields: false,
      experimentalDecorators: true,
      emitDecoratorMetadata: metadata === 'emitted',
    },
    transformers: { before: metadata === 'deepkit' ? [deepkitTransformer] : [] },
  });
  if (diagnostics.length > 0) throw new Error(ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n'));
  return outputText;
}

function deepkitTransformer(context) {
  const { ReflectionTransformer } = require('@deepkit/type-compiler');
  return new ReflectionTransformer(context).withReflection({ reflection: 'default' });
}
