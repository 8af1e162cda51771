import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import express from 'express';
import { defineScope } from 'tenon-di';
import { requestScope, scopeOf } from 'tenon-di/express';
import { expect, test } from 'vitest';
import { FOR_EVER, Http, Work, application, gate, pause, serve, until } from './support.js';

const options = { kind: Http, inputs: () => ({ user: 'ann' }), graceMs: FOR_EVER };

test('it needs no options, and a mounted application sees the same scope', async () => {
  const { app } = application();
  const inner = express().get('/work', (req, res) => res.json(scopeOf(req) === res.locals.scope));
  const server = express().use(requestScope(app), (req, res, next) => ((res.locals.scope = scopeOf(req)), next()));
  const { send } = await serve(server.use(inner));

  expect((await send()).text).toBe('true');
});

test('inputs is given res as well', async () => {
  const { app } = application();
  const server = express()
    .use((_req, res, next) => ((res.locals.user = 'bo'), next()))
    .use(requestScope(app, { kind: Http, inputs: (_req, res) => ({ user: res.locals.user }) }))
    .get('/work', (req, res) => res.send(scopeOf(req).get(Work).user));

  expect((await (await serve(server)).send()).text).toBe('bo');
});

test('a second requestScope can open a scope inside the first', async () => {
  const Admin = defineScope('admin', {}, { within: Http });
  const { app, disposals } = application([Admin]);
  const server = express()
    .use(requestScope(app, options), (req, _res, next) => (scopeOf(req).get(Work), next()))
    .use(requestScope((req) => scopeOf(req), { kind: Admin }))
    .get('/work', (req, res) => res.send(scopeOf(req).get(Work).user));

  expect((await (await serve(server)).send()).text).toBe('ann');
  await until(() => expect(disposals()).toEqual([1, 1]));
});

test("the response's own 'finish' and 'close' listeners can still use the scope", async () => {
  const { app, disposals } = application();
  const seen: number[] = [];
  const server = express()
    .use(requestScope(app, options))
    .get('/work', (req, res) => {
      for (const event of ['finish', 'close']) res.on(event, () => seen.push(scopeOf(req).get(Work).disposals));
      res.end();
    });

  await (await serve(server)).send();
  await until(() => expect(disposals()).toEqual([1]));
  expect(seen).toEqual([0, 0]);
});

test('a hang-up between two piped streams does not count as the end of the handler', async () => {
  const { app, disposals } = application();
  const between = gate();
  const piped = gate();
  const server = express()
    .use(requestScope(app, options))
    .get('/work', async (req, res) => {
      scopeOf(req).get(Work);
      await pipeline(Readable.from(['one']), res, { end: false });
      piped.open();
      await between.passed;
      res.end();
    });

  const { hangUp } = (await serve(server)).abandonable();
  await piped.passed;
  await hangUp();
  await pause();
  expect(disposals()).toEqual([0]);
  between.open();
  await until(() => expect(disposals()).toEqual([1]));
});

test('a handler that throws after its headers were sent is disposed after the grace time', async () => {
  const { app, disposals } = application();
  const server = express()
    .set('env', 'test')
    .use(requestScope(app, { ...options, graceMs: 10 }))
    .get('/work', (req, res) => {
      res.write(scopeOf(req).get(Work).user);
      throw new Error('boom');
    });

  await expect((await serve(server)).send()).rejects.toMatchObject({ code: 'ECONNRESET' });
  await until(() => expect(disposals()).toEqual([1]));
});
