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
  await (interrupted || sendOrders(await app.get(Server).listen()));
} finally {
  await app.stop({ timeoutMs: 10_000 });
  console.log('container disposed');
}
