// A slot is undefined while it is empty. It is BUSY in three cases, so that generated code needs only one test for all
// that is unusual. The scope's notes tell them apart: a creation is on the stack (no note), one is waiting (its Task),
// or the instance is undefined (NOTHING).
import { unwrapped } from '../../graph/bindings/registration.js';
import { isRootSingleton } from '../../graph/node-facts.js';
import type { ServiceNode } from '../../graph/node.js';
import type { Task } from './context.js';
import type { Slot } from './records.js';
import { extrasOf, stateOfSite, type ScopeState } from './scope.js';

export const BUSY: unique symbol = Symbol();
const NOTHING = {};

/** The slot for the instance of `node`, or for something else that is cached beside it. */
export function slotFor(node: ServiceNode, service: object = node.registration.identity): Slot {
  const state = stateOfSite(node.site);
  const layout = isRootSingleton(node) ? state.tree.rootLayout : state.layout;
  let slot = layout.slotsByService.get(service);
  if (!slot) {
    // Names can come from requests, and so can changes to children. Neither may make every later scope larger.
    const isIndexed = !state.sharedLayout && !unwrapped(node.registration).family;
    layout.slotsByService.set(service, (slot = { slotIndex: isIndexed ? layout.slotCount++ : -1, service }));
  }
  return slot;
}

export const readSlot = (scope: ScopeState, slot: Slot): unknown =>
  slot.slotIndex >= 0 ? scope.slots[slot.slotIndex] : scope.extras?.unindexed?.get(slot);

export function writeSlot(scope: ScopeState, slot: Slot, content: unknown): void {
  if (slot.slotIndex >= 0) scope.slots[slot.slotIndex] = content;
  else if (content === undefined) scope.extras?.unindexed?.delete(slot);
  else (extrasOf(scope).unindexed ??= new Map()).set(slot, content);
}

const noteOf = ({ extras }: ScopeState, slot: Slot): unknown =>
  slot.slotIndex >= 0 ? extras?.notes?.[slot.slotIndex] : extras?.unindexedNotes?.get(slot);

export function noteOn(scope: ScopeState, slot: Slot, note: object | undefined): void {
  const extras = extrasOf(scope);
  if (slot.slotIndex >= 0) (extras.notes ??= new Array(scope.slots.length))[slot.slotIndex] = note;
  else (extras.unindexedNotes ??= new WeakMap()).set(slot, note);
}

export function store(scope: ScopeState, slot: Slot, instance: unknown): unknown {
  writeSlot(scope, slot, instance === undefined ? BUSY : instance);
  if (instance === undefined) noteOn(scope, slot, NOTHING);
  return instance;
}

export function clearSlot(scope: ScopeState, slot: Slot): void {
  writeSlot(scope, slot, undefined);
  noteOn(scope, slot, undefined);
}

/** What a slot holds: nothing yet, a creation that is under way, or an instance in a box. */
export function peek(scope: ScopeState, slot: Slot): undefined | typeof BUSY | [instance: unknown] {
  const content = readSlot(scope, slot);
  if (content === BUSY) return noteOf(scope, slot) === NOTHING ? [undefined] : BUSY;
  return content === undefined ? content : [content];
}

/** The creation that a busy slot waits for, unless that is on the stack. */
export const taskIn = (scope: ScopeState, slot: Slot): Task | undefined => noteOf(scope, slot) as Task | undefined;
