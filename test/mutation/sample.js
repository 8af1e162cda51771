// Chooses what Stryker mutates: all of the core or, with TENON_SAMPLE=n, every n-th of its top-level declarations.
// TENON_SAMPLE=n+k starts from the k-th, so the offsets from 0 to n - 1 give samples that do not overlap.
import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';

const files = ['errors', 'declare', 'graph', 'run']
  .flatMap((folder) => readdirSync(`src/${folder}`, { recursive: true }).map((file) => `src/${folder}/${file}`))
  .filter((file) => file.endsWith('.ts'))
  .concat('src/container.ts')
  .sort();

/** The lines of each function and constant, and of each member of a class, as Stryker takes them. */
function declarationsIn(file) {
  const source = ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true);
  const line = (position) => source.getLineAndCharacterOfPosition(position).line + 1;
  return source.statements
    .flatMap((statement) => (ts.isClassDeclaration(statement) ? statement.members : statement))
    .filter((node) => node.body ?? ts.isVariableStatement(node))
    .map((node) => `${file}:${line(node.getStart())}-${line(node.end)}`);
}

const sample = process.env.TENON_SAMPLE ?? '1';
const [step, offset = 0] = sample.split('+').map(Number);
if (!/^\d+(\+\d+)?$/.test(sample) || offset >= step) {
  throw new Error(`TENON_SAMPLE must be a step, or a step and a smaller offset as in 14+3, not '${sample}'.`);
}

export const mutate = step > 1 ? files.flatMap(declarationsIn).filter((_, index) => index % step === offset) : files;
