// Tells which nodes stand for a key that `add()` or `replace()` has given another meaning.
import { familyKeyOf, type TokenRecord } from '../../declare/keys.js';
import { unwrapped } from '../../graph/bindings/registration.js';
import { isRegistered } from '../../graph/node-facts.js';
import type { Node } from '../../graph/node.js';
import { stateOfSite } from './scope.js';

/** Whether the node is what a replaced key now leads to, so that some scope may have an older instance for it. */
export function mayBeKept(node: Node): boolean {
  const { replacedKeys } = stateOfSite(node.site).tree;
  if (!replacedKeys || !isRegistered(node) || node.kind === 'product' || node.kind === 'existing') return false;
  const { verb, key } = unwrapped(node.registration).binding;
  return verb !== 'contribute' && (replacedKeys.has(key) || replacedKeys.has(familyKeyOf(key as TokenRecord)));
}
