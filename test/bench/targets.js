// The speed targets. Each is a ratio with a limit; one whose figures were not taken in this run is left without a ratio.
import { contenders } from './catalogue.js';

const peers = contenders.filter(({ peer }) => peer);
const peersWithoutCodegen = peers.filter(({ generatesCode }) => !generatesCode);

/** "The same cost", with room for the noise between two timings. */
const SAME = 1.15;

/** `figure(contender, workload)` is a median, or undefined. */
export function judgeTargets(figure) {
  function against(rivals, who, workload, limit, goal) {
    const [best] = rivals
      .filter((name) => figure(name, workload) !== undefined)
      .sort((a, b) => figure(a, workload) - figure(b, workload));
    const ratio = best && figure(who, workload) / figure(best, workload);
    return { goal: `${workload}: ${goal}`, ratio, of: best, met: ratio <= limit };
  }
  const names = (group) => group.map(({ name }) => name);
  const within = (workload, limit, rival) => against([rival], 'tenon', workload, limit, `at most ${limit}x ${rival}`);
  const leads = (workload, goal) => against(names(peers), 'tenon', workload, 1, goal);
  const leadsWithoutCodegen = (workload) =>
    against(
      names(peersWithoutCodegen),
      'tenon-closures',
      workload,
      1,
      'with `codegen: false`, ahead of every peer that generates no code',
    );
  const grows = (key, limit, goal, of) => {
    const ratio = figure('tenon', key);
    return { goal: `scaling: ${goal}`, ratio, of, met: ratio <= limit };
  };

  return [
    leads('singleton', 'ahead of the best peer'),
    within('chain', 1.48, 'hand'),
    within('tree', 1.21, 'hand'),
    within('request', 2.5, 'hand'),
    against(['hand'], 'tenon', 'request', 2, 'as a stretch, at most 2x hand'),
    against(names(peers), 'tenon', 'child', 0.61, 'at most 0.61x the best peer'),
    within('cold', 0.65, 'tsyringe'),
    ...['singleton', 'chain', 'tree', 'request', 'child'].map(leadsWithoutCodegen),
    grows('buildGrowth', 12, '10,000 services cost at most 12x to link, verify and build', '1,000 services'),
    grows('addGrowth', 15, 'adding and asking 10,000 times costs at most 15x', '1,000 times'),
    grows('openGrowth', SAME, `a scope costs the same to open with 10,000 bindings (at most ${SAME}x)`, '10 bindings'),
    ...['assisted', 'provider', 'async', 'intercepted', 'memory'].map((workload) =>
      leads(workload, 'ahead of the peers that can do it'),
    ),
  ];
}
