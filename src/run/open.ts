// Opens the frames of roots, scopes and children.
import { checkObject } from '../declare/checks.js';
import type { PartRecord } from '../declare/modules.js';
import { checkKind } from '../declare/scopes.js';
import { isObject, shared } from '../declare/shared.js';
import { missingInput } from '../errors/arguments.js';
import { flatten, layered, type Item } from '../graph/items.js';
import { register } from '../graph/register.js';
import { childSite } from '../graph/shapes.js';
import { Frame, type Tree } from './frame.js';
import { ownValues } from './ownership.js';

export function openRoot(items: readonly Item[], codegen: boolean | undefined, face: Tree['face']): Frame {
  const site = register(items);
  const frame = new Frame({ codegen, face, claimsAll: false }, site, undefined, items);
  for (const { binding } of site.registrations) {
    if (binding.how === 'value' && isObject(binding.payload)) shared.exempt.add(binding.payload);
  }
  ownValues(frame);
  return frame;
}

export function openFork(original: Frame, replacements: readonly PartRecord[]): Frame {
  const chain: (readonly Item[])[] = [];
  for (let at: Frame | undefined = original; at; at = at.parent) chain.unshift(at.items);
  return openRoot(layered(chain, replacements), original.tree.codegen, original.tree.face);
}

export function openChild(parent: Frame, parts: readonly PartRecord[]): Frame {
  const items = flatten(parts);
  const frame = new Frame(parent.tree, childSite(parent.site, items), parent, items);
  if (frame.site.ownedValues.length > 0) ownValues(frame);
  return frame;
}

export const openPlainScope = (parent: Frame): Frame => new Frame(parent.tree, parent.site, parent, undefined, true);

/** `constructor` and `__proto__` can name an input, but what every object inherits under those names is not one. */
const lacks = (inputs: object, name: string): boolean =>
  name in Object.prototype ? !Object.hasOwn(inputs, name) : !(name in inputs);

export function openScope(parent: Frame, kind: unknown, inputs: unknown = {}): Frame {
  let site = parent.site.reopen(kind);
  if (site === undefined) {
    checkKind('createScope()', 'the kind', kind);
    site = parent.site.open(kind);
  }
  checkObject('createScope()', 'the inputs', inputs);
  const frame = new Frame(parent.tree, site, parent);
  const { names, name: kindName } = site.kind!;
  for (let i = 0; i < names.length; i++) {
    const name = names[i]!;
    const value = (inputs as Record<string, unknown>)[name];
    const isDoubtful = value === undefined || typeof value === 'function' || name === '__proto__';
    if (isDoubtful && lacks(inputs, name)) throw missingInput(kindName, name);
    frame.slots[i] = value;
  }
  return frame;
}
