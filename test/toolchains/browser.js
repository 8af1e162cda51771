// Chromium under a strict content security policy.
import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { checkout } from '../package/packed.js';
import { visit } from './chromium.js';
import { judge } from './expected.js';
import { tool } from './project.js';

const pageOf = (script) => `<!doctype html><script type="module" src="${script}"></script><body></body>`;
const show = (seen) =>
  `document.body.append(Object.assign(document.createElement('output'), { textContent: JSON.stringify(${seen}) }));`;
const judgePage = (expected) => async (page) => judge(JSON.parse(await page.locator('output').textContent()), expected);

export const browser = [
  {
    name: 'Chromium, a page built by Vite',
    dialect: 'legacy',
    async run(project) {
      project.main(show('await observe(services)'), 'ts');
      project.write('index.html', pageOf('/src/main.js'));
      project.node(tool('.bin/vite'), 'build');
      assert.deepEqual(await visit(project.path('dist'), judgePage({ metadata: true, codegen: 'not tried' })), []);
    },
  },
  {
    name: 'Chromium, a worker bundled by esbuild',
    dialect: 'standard',
    async run(project) {
      project.main('postMessage(await observe(services));');
      project.bundle('src/main.js');
      project.write(
        'out/page.js',
        `const url = trustedTypes.createPolicy('worker', { createScriptURL: String }).createScriptURL('main.js');
        const worker = new Worker(url, { type: 'module' });
        worker.onmessage = ({ data }) => { ${show('data')} };`,
      );
      project.write('out/index.html', pageOf('page.js'));
      assert.deepEqual(await visit(project.path('out'), judgePage({ metadata: false, codegen: 'not tried' })), []);
    },
  },
  {
    // This run also shows that the others would notice a violation.
    name: 'Chromium, where codegen: true is reported and falls back',
    dialect: 'plain',
    async run(project) {
      project.main(show('await observe(services, { codegen: true })'));
      project.bundle('src/main.js');
      project.write('out/index.html', pageOf('main.js'));
      const troubles = await visit(project.path('out'), judgePage({ metadata: false, codegen: 'refused' }));
      assert.match(troubles[0] ?? 'nothing was reported', /^violation of /);
    },
  },
  {
    name: 'Chromium, examples/browser',
    dialect: 'standard',
    async run(project) {
      cpSync(join(checkout, 'examples/browser'), project.path('example'), { recursive: true });
      project.node(tool('typescript/bin/tsc'), '-p', 'example');
      project.bundle('example/main.ts', '--outdir=example/dist');
      assert.deepEqual(await visit(project.path('example'), shopInExample), []);
    },
  },
];

async function shopInExample(page) {
  const cart = (name) => page.getByRole('region', { name, exact: true });
  const open = async (name) => {
    await page.getByLabel('Customer').fill(name);
    await page.getByRole('button', { name: 'Open a cart' }).click();
  };
  const press = (name, button) => cart(name).getByRole('button', { name: button }).click();
  const counts = () => page.locator('output').allTextContents();

  await open('Ada');
  await open('<b>Bo</b>');
  for (const name of ['Ada', 'Ada', '<b>Bo</b>']) await press(name, 'Add a ticket');
  assert.deepEqual(await counts(), ['2', '2', '1']);
  assert.equal(await cart('<b>Bo</b>').getByRole('heading').textContent(), '<b>Bo</b>');

  await press('Ada', 'Abandon');
  assert.deepEqual(await counts(), ['4', '1']);
  for (let more = 0; more < 5; more++) await press('<b>Bo</b>', 'Add a ticket');
  assert.deepEqual(await counts(), ['0', '5']);
}
