import { cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { checkout, entryPoints, install, manifest, pack, run, temporaryFolder } from './packed.js';

const folder = temporaryFolder();
const project = join(folder, 'project');
const installed = join(project, 'node_modules/tenon-di');
const tool = (name: string) => join(checkout, 'node_modules/.bin', name);
const node = (...args: string[]) => run(project, process.execPath, ...args);
let tarball: string;

beforeAll(() => {
  tarball = pack(folder);
  install(project, tarball);
  // tenon-di/react imports its optional peer.
  cpSync(join(checkout, 'node_modules/react'), join(project, 'node_modules/react'), { recursive: true });
  cpSync(join(checkout, 'test/package/fixtures'), project, { recursive: true });

  // Second copies of the package and of its polyfill, as a library that pins other versions would bring.
  const second = join(project, 'node_modules/second-copy');
  cpSync(install(join(folder, 'library'), tarball), second, { recursive: true });
  const forwards = { '.': 'tenon-di', './ambient': 'tenon-di/ambient', './diagram': 'tenon-di/diagram' };
  const exports = Object.entries(forwards).map(([path, name], index) => {
    writeFileSync(join(second, `${index}.mjs`), `export * from '${name}';`);
    writeFileSync(join(second, `${index}.cjs`), `module.exports = require('${name}');`);
    return [path, { import: `./${index}.mjs`, require: `./${index}.cjs` }];
  });
  writeFileSync(join(second, 'package.json'), JSON.stringify({ exports: Object.fromEntries(exports) }));
});
afterAll(() => rmSync(folder, { recursive: true }));

describe('the tarball, installed in an empty folder', () => {
  it('brings one dependency, and no optional peer', () => {
    const packages = readdirSync(join(folder, 'library/node_modules')).filter((name) => !name.startsWith('.'));
    expect(packages).toEqual(['reflect-metadata', 'tenon-di']);
  });

  it.each(entryPoints)('gives the same names from $name to import and to require', ({ name }) => {
    const print = (load: string) => `console.log(Object.keys(${load}('${name}')).sort().join())`;
    const imported = node('--input-type=module', '-e', print('await import'));
    expect(imported).toMatch(/^\w+/);
    expect(node('--input-type=commonjs', '-e', print('require'))).toBe(imported);
  });

  it('has the tenon command, which says how to get SVG', () => {
    const tenon = (...args: string[]) => run(project, join(project, 'node_modules/.bin/tenon'), ...args);
    writeFileSync(
      join(project, 'app.js'),
      `import { bind, Container } from 'tenon-di'; export default new Container([bind('port').toValue(80)]);`,
    );
    expect(tenon('--version')).toBe(`${manifest.version}\n`);
    expect(tenon('check', 'app.js')).toBe('No problems in 1 service.\n');
    expect(() => tenon('graph', 'app.js', '--format', 'svg')).toThrow(/exit code 2[^]*npm install .*@viz-js\/viz/);
  });

  it('is clean by publint', async () => {
    const { messages, pkg } = await publint({ pkgDir: installed, pack: false, level: 'suggestion' });
    expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
  });

  it('is clean by attw, for every entry point and kind of resolution', () => {
    const { analysis } = JSON.parse(run(folder, tool('attw'), tarball, '--profile', 'strict', '--format', 'json'));
    expect(analysis.problems).toEqual([]);
    expect(Object.keys(analysis.entrypoints)).toEqual(Object.keys(manifest.exports));
  });
});

describe('two copies in one process', () => {
  it.each([
    ['import:tenon-di', 'require:tenon-di'],
    ['require:tenon-di', 'import:tenon-di'],
    ['import:second-copy', 'import:tenon-di'],
    ['import:tenon-di', 'require:second-copy'],
  ])('what %s declares runs in %s', (declaring, running) => {
    expect(node('mixed.js', declaring, running)).toBe('ok\n');
  });
});

describe('reflect-metadata', () => {
  const another = './node_modules/second-copy/node_modules/reflect-metadata';
  it.each([
    ['by the package alone', ['tenon-di', 'declare', 'declare']],
    ['before', ['reflect-metadata', 'tenon-di', 'declare', 'declare']],
    ['after', ['tenon-di', 'declare', 'reflect-metadata', 'declare']],
    ['twice', ['reflect-metadata', 'tenon-di', 'declare', another, 'declare']],
    ['by a second copy of the package', ['tenon-di', 'declare', 'second-copy', 'declare']],
  ])('may be loaded %s', (_, steps) => {
    expect(node('polyfill.cjs', ...steps)).toBe('2 resolved\n');
  });
});

describe('the types, without skipLibCheck or @types/node', () => {
  const compile = (files: string[], options: object) => {
    const compilerOptions = { target: 'ES2022', strict: true, noEmit: true, types: [], ...options };
    writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
    return run(project, tool('tsc'));
  };

  it.each([
    ['a bundler', { module: 'ESNext', moduleResolution: 'Bundler', lib: ['ES2022'] }],
    ['node10 resolution', { module: 'CommonJS', moduleResolution: 'Node10', experimentalDecorators: true }],
  ])('compile for %s', (_, options) => {
    expect(compile(['typed.ts'], options)).toBe('');
  });

  it('compile for NodeNext, where the types of import and of require accept each other', () => {
    cpSync(join(project, 'typed.ts'), join(project, 'typed.cts'));
    writeFileSync(
      join(project, 'declaring.cts'),
      `import { bind, Container, defineScope, token } from 'tenon-di';
      export const Port = token<number>('Port'), Http = defineScope('http', { port: Port });
      export const parts = [Http, bind(Port).toValue(80)], app = new Container(parts);`,
    );
    writeFileSync(
      join(project, 'running.mts'),
      `import { Container } from 'tenon-di';
      import { runInScope } from 'tenon-di/ambient';
      import { app, Http, parts, Port } from './declaring.cjs';
      export const port: number = new Container(parts).createScope(Http, { port: 1 }).get(Port);
      export const same: Container = app;
      runInScope(app, () => {});`,
    );
    expect(compile(['typed.ts', 'typed.cts', 'running.mts'], { module: 'NodeNext' })).toBe('');
  });
});
