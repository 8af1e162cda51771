// Which files of src/ may import which. `npm run lint` checks this, type imports included.

/** Each of `folders` may import only those before it. */
const inOrder = (parent, folders) =>
  folders.slice(0, -1).map((folder, i) => ({
    name: `${folder}-imports-a-later-folder`,
    severity: 'error',
    from: { path: `^${parent}/${folder}` },
    to: { path: `^${parent}/(${folders.slice(i + 1).join('|')})` },
  }));

export default {
  forbidden: [
    { name: 'no-import-circle', severity: 'error', from: {}, to: { circular: true } },
    ...inOrder('src', ['errors', 'declare', 'graph', 'run', 'container']),
    ...inOrder('src/graph', ['bindings', 'node', 'check', 'link', 'report']),
    ...inOrder('src/run', [
      'async',
      'state',
      'disposal',
      'build',
      'generate',
      'calls',
      'lifecycle',
      'closures',
      'changes',
    ]),
  ],
  options: { tsPreCompilationDeps: true, tsConfig: { fileName: 'tsconfig.json' }, includeOnly: '^src' },
};
