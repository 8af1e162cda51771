import { bind, bindEach, Name, named, runner } from 'tenon-di';
import { Scope, useService } from 'tenon-di/react';
import { expect, it } from 'vitest';
import { allowNoComplaints, Id, page, Panel, Show, until, world } from './support.js';

allowNoComplaints();

function withTx() {
  const log: string[] = [];
  const tx = bind('tx').toFactory([Id], (id) => ({ name: id }), {
    lifetime: Panel,
    commit: ({ name }) => void log.push(`commit ${name}`),
    rollback: ({ name }) => void log.push(`roll back ${name}`),
  });
  return { log, ...page(world(undefined, tx).app) };
}

it('rolls a Scope back when it unmounts', async () => {
  const { log, render, unmount } = withTx();
  render(
    <Scope kind={Panel} inputs={{ id: 'a' }}>
      <Show of="tx" />
    </Scope>,
  );
  unmount();
  await until(() => expect(log).toEqual(['roll back a']));
});

it('gives the same runner at each render, and its work commits', async () => {
  const { log, render } = withTx();
  const runners = new Set<any>();
  const Saver = () => (runners.add(useService(runner(Panel, 'tx'))), null);
  render(<Saver />);
  render(<Saver />);
  expect(runners.size).toBe(1);
  await [...runners][0]({ id: 'b' }, () => {});
  expect(log).toEqual(['commit b']);
});

it("keeps a family's transient until the name changes", () => {
  let made = 0;
  const family = bindEach('repo').toFactory([Name], (name) => ({ name: `${String(name)} ${++made}` }));
  const { render, text } = page(world(undefined, family).app);
  const shown = ['a', 'a', 'b'].map((name) => (render(<Show of={named('repo', name)} />), text()));
  expect(shown).toEqual(['[a 1]', '[a 1]', '[b 2]']);
});

it('leaves a mounted component its service when the binding is replaced', () => {
  const { app } = world();
  const { render, text } = page(app);
  render([<Show key="old" of="singleton" />]);
  app.replace([bind('singleton').toValue({ name: 'new' })]);
  render([<Show key="old" of="singleton" />, <Show key="new" of="singleton" />]);
  expect(text()).toBe('[singleton][new]');
});
