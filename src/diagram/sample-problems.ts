// One wrong lifetime can be a problem for thousands of services. Nobody reads such a picture, and Mermaid refuses it.
import { problemView } from './problem-view.js';
import type { View, ViewProblem } from './view.js';

/** A problem view with more boxes than `most` is cut down to about `kept`. */
const boxes = { most: 300, kept: 40 };

/** Leaves a huge problem view the first few problems of each code. Any other view stays as it is. */
export function sampleProblems(view: View): View {
  if (view.nodes.length <= boxes.most || !isProblemView(view)) return view;

  const problems: ViewProblem[] = [];
  const shown = new Set<string>();
  for (const round of roundsOf(view.problems)) {
    if (shown.size >= boxes.kept) break;
    problems.push(...round);
    for (const { nodes } of round) for (const id of nodes) shown.add(id);
  }
  const omitted = { ...view.omitted!, problems: view.omitted!.problems + view.problems.length - problems.length };
  const sample: View = { ...view, problems, omitted };
  return problemView(sample);
}

const isProblemView = ({ nodes, problems, omitted }: View): boolean =>
  omitted !== undefined &&
  problems.length > 0 &&
  nodes.every((node) => node.distance === undefined && node.services === undefined);

/** The first problem of each code, then the second of each, and so on. */
function roundsOf(problems: readonly ViewProblem[]): ViewProblem[][] {
  const rounds: ViewProblem[][] = [];
  const seen = new Map<string, number>();
  for (const problem of problems) {
    const round = seen.get(problem.code) ?? 0;
    seen.set(problem.code, round + 1);
    (rounds[round] ??= []).push(problem);
  }
  return rounds;
}
