import { once } from 'node:events';
import { app } from './app.js';

const interrupted = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);

await app.start();
await interrupted;
await app.stop({ timeoutMs: 10_000 });
console.log('stopped');
