export { toDot } from './dot.js';
export { focusView } from './focus-view.js';
export { toMermaid } from './mermaid.js';
export { moduleView } from './module-view.js';
export { problemView } from './problem-view.js';
export type { View } from './view.js';
