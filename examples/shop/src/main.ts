import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { app } from './app.js';
import { sendOrders } from './demo.js';
import { Server } from './web/server.js';

const { serve } = parseArgs({ options: { serve: { type: 'boolean' } } }).values;
const interrupted = serve && Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);

app.verify();
console.log('wiring verified');

try {
  await app.start();
  const server = app.get(Server);
  const address = await server.listen();
  console.log(`listening on ${address}`);
  try {
    await (interrupted || sendOrders(address));
  } finally {
    // The server goes first: disposing the container would take the scopes of running requests with it.
    await server.close();
    console.log('server closed');
  }
} finally {
  await app.dispose();
  console.log('container disposed');
}
