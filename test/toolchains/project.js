import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { install, pack, run } from '../package/packed.js';

export const here = fileURLToPath(new URL('.', import.meta.url));

/** The path of an installed tool's file. Babel 8's are under "../babel8/node_modules". */
export function tool(path) {
  const file = join(here, 'node_modules', path);
  if (!existsSync(file)) throw new Error(`${file} is missing. Run "bash test/toolchains/install.sh".`);
  return file;
}

/** The text of a file of settings. */
export const config = (name) => readFileSync(join(here, 'config', name), 'utf8');

/**
 * Installs the packed package under `folder`, and returns a function that makes projects which can import it:
 *
 *     node_modules/              a link to the tools, so that their plugins resolve by name
 *     installed/node_modules/    the package, from its tarball
 *     installed/0, 1, ...        one project for each run
 */
export function projectsIn(folder) {
  const installed = install(join(folder, 'installed'), pack(folder));
  symlinkSync(tool('.'), join(folder, 'node_modules'));
  let count = 0;
  return (dialect) => new Project(join(installed, String(count++)), dialect);
}

/** A user's project, holding the conformance program in src/ with the services of one dialect. */
class Project {
  constructor(folder, dialect) {
    this.folder = folder;
    this.dialect = dialect;
    this.extension = dialect === 'plain' ? 'js' : 'ts';
    this.copy('conformance.js', 'keys.js', 'keys.d.ts', `${dialect}.${this.extension}`);
    this.write('package.json', { type: 'module' });
    this.main('console.log(JSON.stringify(await observe(services)));');

    if (dialect === 'plain') return;
    this.copy('classes.ts');
    const { compilerOptions } = JSON.parse(config(`tsconfig.${dialect}.json`));
    this.tsconfig = {
      compilerOptions: { ...compilerOptions, allowJs: true, types: [], rootDir: 'src', outDir: 'out' },
      include: ['src'],
    };
    this.write('tsconfig.json', this.tsconfig);
  }

  path(name) {
    return join(this.folder, name);
  }

  write(name, content) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), typeof content === 'string' ? content : JSON.stringify(content));
  }

  read(name) {
    return readFileSync(this.path(name), 'utf8');
  }

  remove(name) {
    rmSync(this.path(name));
  }

  copy(...names) {
    for (const name of names) cpSync(join(here, 'program', name), this.path(`src/${name}`));
  }

  /** Writes src/main.js, which has `observe` and `services` in scope. Tools that run TypeScript want its real name. */
  main(body, extension = 'js') {
    const imports = `
      import { observe } from './conformance.js';
      import * as declared from './${this.dialect}.${extension}';
      import { observeClasses } from './${this.dialect === 'plain' ? 'plain' : 'classes'}.${extension}';
      const services = { ...declared, observeClasses };`;
    this.write('src/main.js', `${imports}\n${body}`);
  }

  run(command, ...args) {
    return run(this.folder, command, ...args);
  }

  node(...args) {
    return this.run(process.execPath, ...args);
  }

  /** Bundles and minifies `entry` into out/, names included. */
  bundle(entry, ...flags) {
    const options = ['--bundle', '--minify', '--format=esm', '--target=es2022', '--outdir=out'];
    this.run(tool('.bin/esbuild'), entry, ...options, ...flags);
  }
}
