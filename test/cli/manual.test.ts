// Keeps the pictures and the transcripts of docs/graph.md and the README true.
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { checkout, folder, moduleOf, tenon, write } from './project.js';

const blocksOf = (file: string, language: string) =>
  [...readFileSync(join(checkout, file), 'utf8').matchAll(/^```(\w+)[^\n]*\n([^]*?)^```$/gm)]
    .filter((block) => block[1] === language)
    .map((block) => block[2]!);

const compilerOptions = { target: ts.ScriptTarget.ES2022, experimentalDecorators: true, emitDecoratorMetadata: true };
mkdirSync(join(folder, 'dist'));
write('dist/app.js', ts.transpile(blocksOf('docs/graph.md', 'ts')[0]!, compilerOptions));

it('shows the picture that toMermaid makes of its program', () => {
  expect(blocksOf('docs/graph.md', 'mermaid')).toEqual([tenon(['graph', 'dist/app.js']).stdout]);
});

it('shows what the commands print', () => {
  const transcripts = blocksOf('docs/graph.md', 'console');
  expect(transcripts).not.toEqual([]);
  for (const transcript of transcripts) {
    const line = transcript.split('\n')[0]!;
    expect(`${line}\n${tenon(line.replace('$ npx tenon ', '').split(' ')).stdout}`).toBe(transcript);
  }
});

const pictures = {
  services: `
    const user = token('User'), request = defineScope('request', { user });
    export const app = new Container([
      request,
      service('Checkout', [lazy('Mailer'), 'Prices', 'Orders']),
      defineModule('ordering', [
        service('Prices', ['Cache']), service('Orders', ['UnitOfWork', user], request)]),
      defineModule('storage', [
        service('Cache', ['UnitOfWork'], 'singleton'), service('UnitOfWork', ['Db'], 'scoped'),
        service('Db', [], 'singleton')]),
      defineModule('mail', [service('Mailer', ['SmtpUrl'], 'singleton'), bind('SmtpUrl').toValue('')]),
    ]);`,
  problems: `
    export const app = new Container([
      service('Checkout', ['Orders', 'Cache', 'Gateway']),
      service('Orders', ['Billing']), service('Billing', ['Orders']),
      service('Cache', ['UnitOfWork'], 'singleton'), service('UnitOfWork', [], 'scoped'),
    ]);`,
};

// After a deliberate change, redraw them with: npx vitest run test/cli/manual.test.ts --update
it.each(Object.entries(pictures))('has in %s.svg what the command draws', async (name, program) => {
  const { status, stdout } = tenon(['graph', moduleOf(program), '--format', 'svg']);
  expect(status).toBe(0);
  await expect(stdout).toMatchFileSnapshot(`../../docs/images/${name}.svg`);
});

it.each([
  ['modules', 'app', ['--modules']],
  ['focus', 'app', ['--focus', 'Quotes']],
  ['problem-view', 'broken', ['--problems']],
])('has in %s.svg that view of the marketplace', async (name, container, flags) => {
  const file = join(checkout, 'test/diagram/marketplace.js');
  const { status, stdout, stderr } = tenon(['graph', file, '--export', container, '--format', 'svg', ...flags]);
  expect([status, stderr]).toEqual([0, '']);
  await expect(stdout).toMatchFileSnapshot(`../../docs/images/${name}.svg`);
});
