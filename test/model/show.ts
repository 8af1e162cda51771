import type { ClassSpec, Dep, Op, Part, Story } from './app.js';

export function showDep(dep: Dep): string {
  if ('of' in dep) return `${dep.edge}(${showDep(dep.of)})`;
  if ('key' in dep) return dep.edge === 'direct' ? dep.key : `${dep.edge}(${dep.key})`;
  return dep.edge;
}

const list = (deps: Dep[]) => `[${deps.map(showDep).join(', ')}]`;
const settings = (options: object) =>
  Object.entries(options)
    .filter(([, value]) => value !== undefined && value !== false && value !== 'none')
    .map(([name, value]) => ` ${name}=${typeof value === 'object' ? showDep(value) : value}`)
    .join('');

const showClass = ([name, { deps, ...rest }]: [string, ClassSpec]) => `class ${name}${list(deps)}${settings(rest)}`;

function showPart(part: Part): string {
  if (part.part === 'kind') return part.kind;
  if (part.part === 'wrap') return `${part.id}: wrap(${part.key}, ${list(part.deps)})`;
  if (part.part === 'intercept') return `${part.id}: intercept(${list(part.deps)})`;
  if (part.part === 'fallback') return `${part.id}: fallback([${part.keys}])`;
  if (part.part === 'module')
    return showParts(`${part.id}${part.exports ? ` exports [${part.exports}]` : ''}`, part.parts);
  if (part.to === 'class' && part.bare) return `${part.id}: ${part.key}`;
  const head = `${part.id}: ${part.part}(${part.key}) to ${part.to}`;
  if (part.to === 'alias') return `${head} ${showDep(part.dep)}`;
  if (part.to === 'value') return `${head} ${part.value}${settings(part.options)}`;
  if (part.to === 'class') return `${head} ${part.target}${part.deps ? list(part.deps) : ''}${settings(part.options)}`;
  return `${head} ${list(part.deps)} returns ${part.returns}${settings(part.options)}`;
}

const showParts = (title: string, parts: Part[]) => [title, ...parts.map(showPart)].join('\n').replaceAll('\n', '\n  ');

export const showOp = ({ op, ...rest }: Op) =>
  'parts' in rest ? `${op} at=${rest.at} [${rest.parts.map(showPart).join(' | ')}]` : `${op}${settings(rest)}`;

/** A failing case in a form that a person can turn into a test. */
export const showStory = ({ app, ops }: Story) =>
  [
    '',
    ...Object.entries(app.classes).map(showClass),
    showParts('root', app.root),
    ...(app.replacements.length ? [showParts('fork', app.replacements)] : []),
    ...app.children.flatMap((parts, index) => (parts.length ? [showParts(`child ${index}`, parts)] : [])),
    ops.map(showOp).join('; '),
  ].join('\n');
