export { toDot } from './dot.js';
export { toMermaid } from './mermaid.js';
