import { stepsOf, type View } from './view.js';

/** Where a picture shows its problems. */
export interface Faults {
  /** By the id of a node: the lines that its box gets. */
  notes: Map<string, Set<string>>;
  pathSteps: Set<string>;
  loopSteps: Set<string>;
  /** The codes of the problems that have no node. */
  unplaced: Set<string>;
}

/** A loop is every member's fault. A path is the fault of the service at its end. */
export function faultsOf({ problems }: View): Faults {
  const faults: Faults = { notes: new Map(), pathSteps: new Set(), loopSteps: new Set(), unplaced: new Set() };
  for (const problem of problems) {
    const { code, nodes, endsOutside } = problem;
    const isLoop = code === 'CYCLE';
    if (nodes.length === 0) faults.unplaced.add(code);
    for (const id of isLoop ? nodes : nodes.slice(-1)) {
      faults.notes.set(id, (faults.notes.get(id) ?? new Set<string>()).add(endsOutside ? `leads to ${code}` : code));
    }
    for (const step of stepsOf(problem)) (isLoop ? faults.loopSteps : faults.pathSteps).add(step);
  }
  return faults;
}
