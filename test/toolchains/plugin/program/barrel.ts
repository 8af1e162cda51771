export type { default as Database } from './db.js';
export type * from './metrics.js';
export * from './clock.js';
export type { Tuning } from './noisy.js';
