// What the entry points share. It is built as one CommonJS file, so that the package holds the transform once.
export { Sources } from './node-sources.js';
export { checkHost, manifestOf, versionIn } from './packages.js';
export { stillHold, type Premises } from './premises.js';
export { Project } from './read/project.js';
export { SOURCE_FILES } from './read/syntax.js';
export { isCandidate, transform } from './transform.js';
export { compileDecorators, stripTypes } from './vite-decorators.js';
export { projectFor } from './webpack-projects.js';
export { HOME_CODE, HOME_MODULES } from './write/hand-overs.js';
export { RUNTIME, type Availability } from './write/imports.js';
export { withInlineMap, type SourceMap } from './write/render.js';
export type { Loading } from './write/source-file.js';
