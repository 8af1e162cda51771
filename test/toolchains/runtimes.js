// Each runtime but the browser.
import { judge, judgeRequests } from './expected.js';
import { config, tool } from './project.js';

const printBoth = `
  import { currentScope } from 'tenon-di/ambient';
  import { observeRequests } from './requests.js';
  console.log(JSON.stringify([await observe(services), await observeRequests(currentScope)]));`;

/** Runs the source as it is, with no build. */
const direct = (name, uses, dialect, command, prepare) => ({
  name,
  uses,
  dialect,
  run(project) {
    project.copy('requests.js');
    project.main(printBoth, project.extension);
    prepare?.(project);
    const [seen, requests] = JSON.parse(project.run(tool(command[0]), ...command.slice(1), 'src/main.js'));
    judge(seen, { metadata: dialect === 'legacy' });
    judgeRequests(requests);
  },
});

function configureDeno(project) {
  project.remove('tsconfig.json');
  if (project.dialect === 'legacy') project.write('deno.json', config('deno.legacy.json'));
}

// The worker is given no network.
const workerdConfig = (flags) => `
  using Workerd = import "/workerd/workerd.capnp";
  const config :Workerd.Config = (services = [
    (name = "main", worker = (
      modules = [(name = "main.js", esModule = embed "out/main.js")],
      compatibilityDate = "2025-01-01",
      compatibilityFlags = ${JSON.stringify(flags)},
    )),
    (name = "internet", network = (allow = [])),
  ]);`;

/** Without the ambient scope, neither the bundler nor the runtime is told of anything from Node. */
const workerd = (ambient) => ({
  name: ambient ? 'workerd with nodejs_als, for the ambient scope' : 'workerd',
  uses: 'workerd',
  dialect: 'standard',
  run(project) {
    project.copy('requests.js');
    project.main(`
      ${ambient ? "import { currentScope } from 'tenon-di/ambient';" : 'const currentScope = undefined;'}
      import { observeRequests } from './requests.js';
      const test = async () => console.log(JSON.stringify([await observe(services), await observeRequests(currentScope)]));
      export default { test };`);
    project.bundle('src/main.js', '--conditions=workerd', ...(ambient ? ['--external:node:async_hooks'] : []));
    project.write('config.capnp', workerdConfig(ambient ? ['nodejs_als'] : []));
    const [seen, requests] = JSON.parse(project.run(tool('.bin/workerd'), 'test', 'config.capnp'));
    judge(seen, { metadata: false, codegen: 'not tried' });
    judgeRequests(requests);
  },
});

export const runtimes = [
  ...['.node20/bin/node', '.node24/bin/node'].map((node) => direct('Node', node, 'plain', [node])),
  ...['legacy', 'standard'].flatMap((dialect) => [
    direct('Bun', 'bun', dialect, ['.bin/bun', '--no-install']),
    direct('Deno', 'deno', dialect, ['.bin/deno', 'run', '--no-remote', '--no-lock'], configureDeno),
  ]),
  ...[false, true].map(workerd),
];
