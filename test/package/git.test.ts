import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { checkout, install, manifest, run, temporaryFolder } from './packed.js';

// npm installs all the development dependencies before it can build, so this test is slow.
it('builds itself when installed from git', { timeout: 900_000 }, () => {
  const folder = temporaryFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));

  // A repository made of the working tree, so that changes are tested before they are committed.
  const repository = join(folder, 'repository');
  const files = run(checkout, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files) {
    if (file && existsSync(join(checkout, file))) cpSync(join(checkout, file), join(repository, file));
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  run(repository, 'git', 'init');
  run(repository, 'git', 'add', '.');
  run(repository, 'git', ...identity, 'commit', '--quiet', '-m', 'Snapshot');
  expect(existsSync(join(repository, 'dist'))).toBe(false);

  const project = install(join(folder, 'project'), `git+${pathToFileURL(repository)}`);
  cpSync(join(checkout, 'test/package/fixtures'), project, { recursive: true });
  expect(run(project, process.execPath, 'mixed.js', 'require:tenon-di', 'import:tenon-di')).toBe('ok\n');
  expect(run(project, join(project, 'node_modules/.bin/tenon'), '--version')).toBe(`${manifest.version}\n`);
});
