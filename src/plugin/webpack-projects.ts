// The view of the disk that webpack's plugin and its loader share.
import { Project } from './read/project.js';

const projects = new Map<string, Project>();
const seen = new WeakSet<object>();

/** The project at `root` as it is in this compilation. Watch mode starts a new one for each change. */
export function projectFor(root: string, compilation: object | undefined): Project {
  const project = projects.get(root) ?? new Project(root);
  projects.set(root, project);
  if (!compilation || !seen.has(compilation)) project.refresh();
  if (compilation) seen.add(compilation);
  return project;
}
