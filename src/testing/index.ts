export { isolate, isolateAsync, type Isolated, type IsolateOptions, type MockOf } from './isolate.js';
export type { Mocked } from './types.js';
