import { app } from './app.js';
import { Host } from './host.js';

await app.start();
const host = app.get(Host);

async function run(name: string, argument = ''): Promise<void> {
  console.log(`> ${name} ${argument}`.trimEnd());
  console.log(await host.run(name, argument));
}

try {
  await run('help');
  await host.load('notes');
  await host.load('clock');
  await run('help');
  await run('note', 'sharpen the chisels');
  await run('notes');
  await host.unload('notes');
  await run('notes');
  await run('uptime');
} finally {
  // The clock is still loaded. A container disposes its children first.
  await app.dispose();
}
