import { existsSync, readFileSync } from 'node:fs';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { delimiter, extname, join } from 'node:path';
import { tool } from './project.js';

export const policy = "default-src 'none'; script-src 'self'; style-src 'self'; require-trusted-types-for 'script'";

const types = { '.html': 'text/html; charset=utf-8', '.js': 'text/javascript', '.css': 'text/css' };

// Chromium has no business outside this machine.
const quiet = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];

export function chromiumPath() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
  const path = (process.env.CHROMIUM ? [process.env.CHROMIUM] : onPath).find(existsSync);
  if (!path)
    throw new Error('Chromium is missing. Run "bash test/toolchains/install.sh", or set CHROMIUM to its path.');
  return path;
}

export async function launch() {
  const { chromium } = await import(tool('playwright-core/index.mjs'));
  return chromium.launch({ executablePath: chromiumPath(), args: ['--disable-gpu', ...quiet] });
}

/**
 * Serves `folder` on loopback under the strict policy, opens its index.html and calls `use` with the page.
 * Resolves to all that went wrong there: violations of the policy, uncaught errors and errors on the console.
 */
export async function visit(folder, use) {
  const browser = await launch();
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, 'http://localhost');
    const file = join(folder, pathname);
    if (pathname === '/favicon.ico') return response.writeHead(204).end();
    if (!types[extname(file)] || !existsSync(file)) return response.writeHead(404).end();
    response.writeHead(200, { 'content-type': types[extname(file)], 'content-security-policy': policy });
    response.end(readFileSync(file));
  });

  try {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const page = await browser.newPage();
    const troubles = [];
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on('console', (message) => message.type() === 'error' && troubles.push(message.text()));
    await page.addInitScript(`
      globalThis.violations = [];
      addEventListener('securitypolicyviolation', (event) => violations.push('violation of ' + event.violatedDirective));`);

    await page.goto(`http://127.0.0.1:${server.address().port}/index.html`);
    await use(page).catch((error) => {
      throw new Error([error.message, ...troubles].join('\n'));
    });
    // A violation is announced in a later task than the code that caused it.
    const violations = await page.evaluate(
      () => new Promise((resolve) => setTimeout(() => resolve(globalThis.violations), 200)),
    );
    return [...violations, ...troubles];
  } finally {
    await browser.close();
    server.close();
  }
}
