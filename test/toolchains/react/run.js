// The React example, built by Vite from the packed package, in Chromium. Run it with: npm run test:browser
import assert from 'node:assert/strict';
import { cpSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { checkout, install, pack, run, temporaryFolder } from '../../package/packed.js';
import { launch } from '../chromium.js';
import { here, tool } from '../project.js';
import { eventually, start } from '../running.js';

const reacts = { 18: 'test/react/v18/node_modules', 19: 'node_modules' };
const vite = tool('vite/bin/vite.js');

const folder = temporaryFolder();
const tarball = pack(folder);
symlinkSync(tool('.'), join(folder, 'node_modules'));
const browser = await launch();
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** A page that records what it logs, and that fails the test `t` on any error or warning. */
async function newPage(t) {
  const page = await browser.newPage();
  const [lines, troubles] = [[], []];
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on('console', (line) => (['error', 'warning'].includes(line.type()) ? troubles : lines).push(line.text()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(troubles, []);
  });
  return { page, logged: (pattern) => lines.filter((line) => pattern.test(line)) };
}

/** Edits a note, changes the scope's inputs twice, and unmounts the scope. */
async function clickThrough({ page, logged }) {
  const press = (name) => page.getByRole('button', { name }).click();
  const history = [];
  const logs = (...lines) => {
    history.push(...lines);
    return eventually(() => assert.deepEqual(logged(/^(opened|closed) /), history));
  };

  await logs('opened Shopping');
  assert.equal(await page.getByLabel('Shopping').inputValue(), 'Glue and clamps');
  await press('Ideas');
  await logs('closed Shopping', 'opened Ideas');
  await page.getByLabel('Ideas').fill('A stool');
  await press('Ideas');
  await press('Close');
  await logs('closed Ideas');

  await press('Ideas');
  await logs('opened Ideas');
  assert.equal(await page.getByLabel('Ideas').inputValue(), 'A stool');
  // A mounted scope outlives the time that an uncommitted one is given.
  await sleep(2000);
  await logs();
  await press('Close');
  await logs('closed Ideas');
}

for (const [version, modules] of Object.entries(reacts)) {
  describe(`examples/react on React ${version}`, () => {
    const project = join(folder, version);
    const serve = (t) => start(t, project, process.execPath, vite, '--host', '127.0.0.1', '--port', '0').address();

    before(() => {
      install(project, tarball);
      for (const name of ['react', 'react-dom', '@types']) {
        symlinkSync(join(checkout, modules, name), join(project, 'node_modules', name));
      }
      const filter = (path) => !/[\\/](dist|node_modules)$/.test(path);
      cpSync(join(checkout, 'examples/react'), project, { recursive: true, filter });
      assert.match(run(project, process.execPath, '-p', 'require("react-dom").version'), new RegExp(`^${version}\\.`));
    });

    it("mounts under StrictMode from Vite's server, changes inputs and unmounts", async (t) => {
      const visit = await newPage(t);
      await visit.page.goto(await serve(t));
      await clickThrough(visit);
    });

    it('is built, rendered on a server and hydrated in place', async (t) => {
      run(project, process.execPath, vite, 'build');
      run(project, process.execPath, vite, 'build', '--ssr', 'src/server.tsx', '--outDir', 'dist/server');
      const server = start(t, project, process.execPath, 'dist/server/server.js');
      const visit = await newPage(t);
      // This runs when the markup has been parsed, and before the page's own script.
      await visit.page.addInitScript(`
        document.addEventListener('readystatechange', () => (window.served = document.querySelector('input')), { once: true });`);
      await visit.page.goto(await server.address());
      await server.prints(/opened Shopping\nclosed Shopping\n$/);

      const isHydrated = `Object.keys(served).some((key) => key.startsWith('__reactProps')) && served.isConnected`;
      await visit.page.waitForFunction(isHydrated);
      await clickThrough(visit);
    });

    if (version === '18') return;

    it('compiles', () => run(project, process.execPath, tool('typescript/bin/tsc')));

    for (const slow of ['stylesheet', 'image']) {
      for (const step of ['mounts', 'changes']) {
        it(`keeps a scope that ${step} while React waits for a slow ${slow}`, async (t) => {
          cpSync(join(here, 'react/held-back.jsx'), join(project, 'src/main.tsx'));
          const { page, logged } = await newPage(t);
          await page.route('**/slow.*', async (route) => {
            await sleep(2500);
            await route.fulfill({ contentType: slow === 'image' ? 'image/svg+xml' : 'text/css', body: '<svg/>' });
          });
          await page.goto(`${await serve(t)}?${slow}&${step}`);
          await page.getByRole('button').click();
          await page.getByText('next').waitFor();
          await sleep(3000);
          assert.deepEqual(logged(/ next$/), ['built next', 'effect with live next']);
        });
      }
    }
  });
}
