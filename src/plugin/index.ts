// What the entry points share. It is built as one CommonJS file, so that the package holds the transform once.
export { Sources } from './node-sources.js';
export { installCommand, manifestOf, READERS } from './packages.js';
export { Project } from './read/project.js';
export { isCandidate, SOURCE_FILES, transform } from './transform.js';
export { compileDecorators } from './vite-decorators.js';
export { RUNTIME, type Availability } from './write/imports.js';
export { withInlineMap, type SourceMap } from './write/render.js';
