// Writes the projects that the benchmark transforms.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const PER_FOLDER = 20;
const folderOf = (i) => `feature${Math.floor(i / PER_FOLDER)}`;
const fileOf = (i) => `src/${folderOf(i)}/service${i}.ts`;

const method = (n) => `
  async step${n}(id: string, options: { retries?: number } = {}): Promise<string[]> {
    const found = await this.load(id);
    if (!found) throw new Error(\`Nothing is called \${id}.\`);
    for (let attempt = 0; attempt < (options.retries ?? ${n}); attempt++) {
      found.push(String(attempt));
    }
    return found.filter((each) => each.length > ${n}).map((each) => each.trim());
  }
`;

/** A service of about 100 lines with five dependencies. `from` gives the specifier for another service. */
function serviceOf(i, from) {
  const others = [...new Set([1, 7, 30, 110, 450].map((back) => Math.max(0, i - back)))].filter((other) => other < i);
  const types = [
    (n) => `Service${n}`,
    (n) => `Port${n}`,
    (n) => `Lazy<Service${n}>`,
    (n) => `Port${n}[]`,
    (n) => `Port${n} | null`,
  ];
  return `import { Injectable, token, type Lazy } from 'tenon-di';
${others.map((n) => `import type { Port${n}, Service${n} } from '${from(n)}';`).join('\n')}

export interface Port${i} {
  load(id: string): Promise<string[] | undefined>;
}
export const Port${i} = token<Port${i}>('Port${i}');

@Injectable({ lifetime: 'singleton' })
export class Service${i} {
  constructor(
${others.map((n, position) => `    private readonly dependency${position}: ${types[position](n)},`).join('\n')}
  ) {}
${Array.from({ length: 9 }, (_, n) => method(n)).join('')}}
`;
}

/** How a service names the others. With one barrel, every file is on a possible import cycle with every other. */
export const LAYOUTS = {
  'direct imports': (n) => `../${folderOf(n)}/service${n}.js`,
  'one barrel': () => '../index.js',
};

/** Writes `size` services into `folder`, and returns their paths. */
export function writeProject(folder, size, layout) {
  const all = Array.from({ length: size }, (_, i) => i);
  const write = (name, text) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  };
  write('package.json', '{ "type": "module" }');
  write('tsconfig.json', '{}');
  write('src/index.ts', all.map((i) => `export * from './${folderOf(i)}/service${i}.js';`).join('\n'));
  for (const i of all) write(fileOf(i), serviceOf(i, LAYOUTS[layout]));
  return all.map((i) => join(folder, fileOf(i)));
}

const SINGLETONS = Array.from({ length: 1000 }, (_, i) => i);
const dependenciesOf = (i) => [...new Set([2, 3, 5].map((divisor) => Math.floor(i / divisor)))].filter((n) => n < i);
const singleton = (i) =>
  `@Injectable({ lifetime: 'singleton' }) class S${i} { constructor(${dependenciesOf(i).map((n) => `readonly s${n}: S${n}`)}) {} }`;
const importsOf = (list) => list.map((n) => `import { S${n} } from './s${n}.js';`).join('\n');
const HEAD = `import { Container, Injectable } from 'tenon-di';`;
const START = `const container = new Container();
  export const services = [${SINGLETONS.map((i) => `S${i}`)}].map((key) => container.get(key));`;

/** Programs that declare and build 1,000 singletons, each with up to three dependencies. */
export const COLD_PROGRAMS = {
  'in one file that imports the package': {
    files: { 'main.ts': [HEAD, ...SINGLETONS.map(singleton), START].join('\n') },
  },
  'a file each, bundled with the package': {
    isBundled: true,
    files: {
      ...Object.fromEntries(
        SINGLETONS.map((i) => [
          `s${i}.ts`,
          [HEAD, importsOf(dependenciesOf(i)), `${singleton(i)} export { S${i} };`].join('\n'),
        ]),
      ),
      'main.ts': [HEAD, importsOf(SINGLETONS), START].join('\n'),
    },
  },
};
