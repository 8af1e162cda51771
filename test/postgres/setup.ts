import { rmSync } from 'node:fs';
import type { TestProject } from 'vitest/node';
import { compileExample } from '../examples/compile.js';
import { startPostgres } from './server.js';

declare module 'vitest' {
  interface ProvidedContext {
    serverUrl: string;
    /** The folder of the compiled order service. */
    service: string;
  }
}

export default async function setup(project: TestProject) {
  const postgres = await startPostgres();
  const service = compileExample('order-service');
  project.provide('serverUrl', postgres.url);
  project.provide('service', service);
  return async () => {
    await postgres.stop();
    rmSync(service, { recursive: true, force: true });
  };
}
