// Keeps the program and the message of docs/plugin.md true.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { failure } from '../support/failure.js';
import { di, run } from './project.js';

const page = readFileSync(new URL('../../docs/plugin.md', import.meta.url), 'utf8').replaceAll('\r\n', '\n');
const files = Object.fromEntries(
  Array.from(page.matchAll(/^(\/\/ file: (\S+)\n[^]*?)```/gm), ([, text, name]) => [`src/${name}`, text!]),
);
const mainOf = (
  parts: string,
) => `${di} import * as services from './src/services'; import { Orders } from './src/orders';
  export const orders = () => new Container([${parts}]).get(Orders);`;

it('builds the first example', async () => {
  const { orders } = await run({ ...files, 'main.ts': mainOf('bind(services.Clock).toValue(Date)') });
  expect(orders().constructor.name).toBe('Orders');
});

it('shows the message that it gives without the token', async () => {
  const services = files['src/services.ts']!.replace(/export const Clock.*/, '');
  const { orders } = await run({ ...files, 'src/services.ts': services, 'main.ts': mainOf('') });
  expect(page).toContain(`\`\`\`text\n${failure(orders).message}\n\`\`\``);
});
