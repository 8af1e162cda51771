// Turns the samples of a run into Markdown.
import { availableParallelism, cpus, totalmem } from 'node:os';
import { contenders as everyone, workloads as catalogue } from './catalogue.js';
import { judgeTargets } from './targets.js';
import { median } from './timing.js';

const number = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
const ratio = (value) => `${number(value)}x`;

function table(head, rows) {
  const widths = head.map((_, column) => Math.max(4, ...[head, ...rows].map((row) => row[column].length)));
  const line = (cells) =>
    `| ${cells.map((cell, i) => (i ? cell.padStart(widths[i]) : cell.padEnd(widths[i]))).join(' | ')} |`;
  const rule = widths.map((width, i) => (i ? `${'-'.repeat(width - 1)}:` : '-'.repeat(width)));
  return [head, rule, ...rows].map(line).join('\n');
}

/** `samples[contender][workload]` holds one figure per process. */
export function report({ samples, contenders, workloads, rounds, quick, versions }) {
  const figure = (name, key) => samples[name]?.[key] && median(samples[name][key]);
  // A shared host can run one process at half the speed of the next. That only ever adds time, and can tip a median.
  const fastest = (name, key) =>
    samples[name]?.[key] && /^[nm]s$/.test(catalogue[key]?.unit) ? Math.min(...samples[name][key]) : figure(name, key);
  const columns = workloads.filter((workload) => workload !== 'scaling');
  const perContender = (cell) =>
    table(
      ['', ...columns],
      contenders.map(({ name }) => [name, ...columns.map((key) => (samples[name][key] ? cell(name, key) : '-'))]),
    );
  const spread = (name, key) => {
    const values = samples[name][key];
    return values.length > 1
      ? ` ±${Math.round((50 * (Math.max(...values) - Math.min(...values))) / median(values))}%`
      : '';
  };

  const comparison = [
    '## Ratios to hand-written wiring',
    'Lower is better. A dash means that the library has no way to do it.',
    perContender((name, key) => ratio(figure(name, key) / figure('hand', key))),
    "## The same, by each contender's fastest process",
    perContender((name, key) =>
      name === 'hand'
        ? `${number(fastest(name, key))} ${catalogue[key].unit}`
        : ratio(fastest(name, key) / fastest('hand', key)),
    ),
    '## Medians',
    'The percentage is half the range between processes; a figure without one was taken once. Times include the loop, a few nanoseconds a call.',
    perContender((name, key) => `${number(figure(name, key))} ${catalogue[key].unit}${spread(name, key)}`),
  ];

  const scaled = contenders.filter(({ name }) => samples[name].buildGrowth);
  const scaling = [
    '## Scaling',
    table(
      ['', ...scaled.map(({ name }) => name)],
      Object.entries({
        buildGrowth: 'link, verify and build: 10,000 services to 1,000',
        addGrowth: 'add and ask in turn: 10,000 services to 1,000',
        openGrowth: 'open a scope: 10,000 bindings to 10',
        useGrowth: 'open a scope and get one scoped service: 10,000 bindings to 10',
      }).map(([key, label]) => [label, ...scaled.map(({ name }) => ratio(figure(name, key)))]),
    ),
  ];

  const byFastest = judgeTargets(fastest);
  const targets = judgeTargets(figure).map((target, i) =>
    Number.isFinite(target.ratio)
      ? `- **${target.met ? 'met' : 'missed'}**, ${target.goal}: ${ratio(target.ratio)} ${target.of}` +
        ` (by the fastest processes, ${ratio(byFastest[i].ratio)} ${byFastest[i].of})`
      : `- not measured, ${target.goal}`,
  );
  const absent = everyone.filter((each) => each.peer && !contenders.includes(each)).map(({ name }) => name);

  return [
    ...(columns.length > 0 ? comparison : []),
    ...(scaled.length > 0 ? scaling : []),
    '## Targets',
    ...(absent.length > 0 ? [`Judged without these peers: ${absent.join(', ')}.`] : []),
    targets.join('\n'),
    '## Workloads and contenders',
    [
      ...workloads.map((name) => `- ${name}: ${catalogue[name].what}.`),
      ...contenders.filter(({ note }) => note).map(({ name, note }) => `- ${name}: ${note}`),
    ].join('\n'),
    '## Set-up',
    [
      `- ${cpus()[0]?.model ?? 'Unknown processor'}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`,
      `- Node ${process.versions.node} on ${process.platform} ${process.arch}`,
      `- ${Object.entries(versions)
        .map((entry) => entry.join(' '))
        .join(', ')}`,
      `- Rounds: ${rounds}, each with a new process per contender${quick ? '. A quick run: too short to quote' : ''}`,
    ].join('\n'),
  ].join('\n\n');
}
