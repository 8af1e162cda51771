import { token } from 'tenon-di';

export interface Config {
  /** Without it, pg reads PGHOST, PGUSER and the like. */
  databaseUrl: string | undefined;
  /** 'express', 'fastify', 'hono' or 'koa'. */
  framework: string;
  /** 0 picks a free port. */
  port: number;
}
export const Config = token<Config>('Config');

export function readConfig(env: NodeJS.ProcessEnv): Config {
  return { databaseUrl: env.DATABASE_URL, framework: env.FRAMEWORK ?? 'express', port: Number(env.PORT ?? 0) };
}
