// Serves the built page with its markup already in it.
import { readdirSync, readFileSync } from 'node:fs';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { renderToPipeableStream } from 'react-dom/server';
import { Page } from './page.js';
import { app } from './services.js';

const [before, after] = readFileSync('dist/index.html', 'utf8').split(/(?<=<div id="root">)/);
const scripts = new Map(readdirSync('dist/assets').map((name) => [`/assets/${name}`, `dist/assets/${name}`]));

async function sendPage(response: ServerResponse): Promise<void> {
  // Nothing unmounts on a server. The scopes of the render are disposed with this one.
  await using request = app.createScope();
  const markup = await new Promise<string>((resolve, reject) => {
    const stream = renderToPipeableStream(<Page container={request} />, {
      onAllReady: () => resolve(text(stream.pipe(new PassThrough()))),
      onShellError: reject,
    });
  });
  response.writeHead(200, { 'content-type': 'text/html' }).end(before + markup + after);
}

const server = createServer((request, response) => {
  const script = scripts.get(request.url!);
  if (script) response.writeHead(200, { 'content-type': 'text/javascript' }).end(readFileSync(script));
  else if (request.url !== '/') response.writeHead(404).end();
  else
    sendPage(response).catch((error) => {
      console.error(error);
      if (!response.headersSent) response.writeHead(500).end();
    });
});

server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`));
