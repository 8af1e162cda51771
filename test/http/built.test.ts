// These tests run the built package, where each entry point is a bundle of its own, once as ESM and once as CJS.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

const root = fileURLToPath(new URL('../..', import.meta.url));

function node(program: string) {
  const prelude = "const require = (await import('node:module')).createRequire(`${process.cwd()}/`);";
  const args = ['--input-type=module', '-e', prelude + program];
  return execFileSync(process.execPath, args, { cwd: root, encoding: 'utf8', timeout: 60_000 }).trim();
}

test.each([
  ['await import', 'require'],
  ['require', 'await import'],
])('a scope entered through %s is seen through %s', (one, other) => {
  const output = node(`
    const { Container, defineScope } = ${one}('tenon-di');
    const { requestScope } = ${one}('tenon-di/express');
    const { scopeOf } = ${other}('tenon-di/express');
    const { current, currentScope, runInScope } = ${other}('tenon-di/ambient');
    const Http = defineScope('http', { user: 'user' });
    const app = new Container([Http]);
    console.log(runInScope(app, (${one}('tenon-di/ambient')).currentScope) === app);
    const listener = require('express')()
      .use(requestScope(app, { kind: Http, inputs: () => ({ user: 'ann' }), ambient: true }))
      .use((req, res) => res.json([app.get(current('user')).get(), scopeOf(req) === currentScope()]))
      .listen(0, '127.0.0.1', async () => {
        console.log(await (await fetch('http://127.0.0.1:' + listener.address().port)).text());
        listener.close();
      });
  `);
  expect(output).toBe('true\n["ann",true]');
});

test.runIf('getBuiltinModule' in process)('Hono enters the ambient scope before tenon-di/ambient is loaded', () => {
  const output = node(`
    const { Container } = await import('tenon-di');
    const { requestScope, scopeOf } = await import('tenon-di/hono');
    const server = new (await import('hono')).Hono()
      .use(requestScope(new Container(), { ambient: true }))
      .get('/', async (c) => c.json((await import('tenon-di/ambient')).currentScope() === scopeOf(c)));
    console.log(await (await server.request('/')).text());
  `);
  expect(output).toBe('true');
});

test('no entry point loads a framework or a test runner', () => {
  const output = node(`
    for (const entry of ['express', 'fastify', 'hono', 'koa', 'ambient', 'testing']) require('tenon-di/' + entry);
    console.log([...new Set(Object.keys(require.cache).flatMap((file) => /node_modules.([\\w-]+)/.exec(file)?.[1] ?? []))].join());
  `);
  expect(output).toBe('reflect-metadata');
});

test('the Hono entry bundles for a browser, and serves with nothing but web globals', async () => {
  const contents = `
    import { Hono } from 'hono';
    import { Container, bind } from 'tenon-di';
    import { requestScope, scopeOf } from 'tenon-di/hono';
    const work = bind('work').toFactory([], () => ({ dispose: disposed }), { lifetime: 'scoped' });
    const server = new Hono().use(requestScope(new Container([work])));
    server.get('/', (c) => c.text(typeof scopeOf(c).get('work') + ' ' + typeof process));
    answered(server.request('/'));
  `;
  // An empty tsconfig keeps the repository's paths from sending the imports to src/.
  const options = { bundle: true, write: false, platform: 'browser', tsconfigRaw: {}, metafile: true } as const;
  const { outputFiles, warnings, metafile } = await build({ ...options, stdin: { contents, resolveDir: root } });
  expect(warnings).toEqual([]);
  expect(Object.keys(metafile.inputs)).toContainEqual(expect.stringMatching(/dist\/hono\.js$/));
  expect(outputFiles[0]!.text).not.toMatch(/\b(import|require)\(/);

  const web = { Request, Response, Headers, URL, ReadableStream, TextEncoder, setTimeout, clearTimeout, console };
  const response = await new Promise<Response>((resolve, reject) => {
    let answer: Promise<Response>;
    const hooks = {
      answered: (promise: Promise<Response>) => void (answer = promise).catch(reject),
      disposed: () => resolve(answer),
    };
    runInNewContext(outputFiles[0]!.text, { ...web, ...hooks });
  });
  expect(await response.text()).toBe('object undefined');
});
