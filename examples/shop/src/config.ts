import { token } from 'tenon-di';

export interface Config {
  /** The name of a store: 'memory' or 'file'. */
  store: string;
  /** Where the file store keeps its orders. */
  file: string;
  /** 0 picks a free port. */
  port: number;
}
export const Config = token<Config>('Config');

export type Log = (line: string) => void;
export const Log = token<Log>('Log');

export function readConfig(env: NodeJS.ProcessEnv): Config {
  return { store: env.SHOP_STORE ?? 'memory', file: env.SHOP_FILE ?? 'orders.jsonl', port: Number(env.SHOP_PORT ?? 0) };
}
