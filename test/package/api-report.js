// Compares the built types of each entry point with its report in api/. Run with --update to accept a change.
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { checkout, entryPoints, manifest, requireBuild, temporaryFolder } from './packed.js';

const reportFolder = join(checkout, 'test/package/api');

const readReports = (folder) =>
  Object.fromEntries(
    (existsSync(folder) ? readdirSync(folder) : []).map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
  );

export const checkedInReports = () => readReports(reportFolder);

/**
 * Copies the build to a package that has the real one as a dependency. The core's types then appear in the other
 * entries' reports as imports, and a change to one of them shows once.
 */
function copyOfBuild(output) {
  const copy = join(output, 'package');
  for (const folder of [copy, join(copy, 'node_modules', manifest.name)]) {
    cpSync(join(checkout, 'dist'), join(folder, 'dist'), { recursive: true });
    const exports = folder === copy ? undefined : manifest.exports;
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ ...manifest, exports }));
  }
  symlinkSync(join(checkout, 'node_modules'), join(output, 'node_modules'), 'junction');
  return copy;
}

function configFor(entry, copy, output) {
  const silent = { logLevel: 'none', addToApiReportFile: false };
  const typesOf = ({ conditions }) => join(copy, conditions.import.types);
  return ExtractorConfig.prepare({
    packageJsonFullPath: join(copy, 'package.json'),
    configObject: {
      projectFolder: copy,
      mainEntryPointFilePath: typesOf(entry),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: entryPoints.map(typesOf),
          compilerOptions: { target: 'ES2022', module: 'NodeNext', strict: true, skipLibCheck: true, types: [] },
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: entry.name.replace('/', '-'),
        reportFolder: join(output, 'reports'),
        reportTempFolder: join(output, 'scratch'),
        // Helper types are not exported, but a change to one changes what compiles.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: { default: silent }, tsdocMessageReporting: { default: silent } },
    },
  });
}

/** The report of each entry point as it is built now, by file name. */
export function currentReports() {
  requireBuild();
  const output = temporaryFolder();
  try {
    mkdirSync(join(output, 'reports'));
    const copy = copyOfBuild(output);
    const configs = entryPoints.map((entry) => configFor(entry, copy, output));
    const compilerState = CompilerState.create(configs[0]);
    for (const config of configs) {
      const errors = [];
      const messageCallback = (message) => {
        if (message.logLevel === 'error') errors.push(message.text);
        message.handled = true;
      };
      Extractor.invoke(config, { localBuild: true, compilerState, messageCallback });
      if (errors.length) throw new Error(`${config.mainEntryPointFilePath}:\n${errors.join('\n')}`);
    }
    return readReports(join(output, 'reports'));
  } finally {
    rmSync(output, { recursive: true });
  }
}

if (realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  const [before, now] = [checkedInReports(), currentReports()];
  const changed = Object.keys({ ...before, ...now }).filter((name) => before[name] !== now[name]);
  if (changed.length === 0) {
    console.log('The API reports are up to date.');
  } else if (process.argv.includes('--update')) {
    mkdirSync(reportFolder, { recursive: true });
    for (const name of changed) {
      if (name in now) writeFileSync(join(reportFolder, name), now[name]);
      else rmSync(join(reportFolder, name));
    }
    console.log(`Updated ${changed.join(', ')}.`);
  } else {
    console.error(`The public API differs from ${changed.join(', ')}. If that is meant, run "npm run api:update".`);
    process.exitCode = 1;
  }
}
