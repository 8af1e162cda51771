import { printable } from './printable.js';

/** "1 path", "2 paths". */
export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

/** "A, B and C", or "A, B and 7 more" when there are too many to read. */
export function list(names: readonly string[], conjunction = 'and'): string {
  const most = 10;
  const shown = names.slice(0, most).map(printable);
  const last = names.length > most ? `${names.length - most} more` : shown.pop();
  return shown.length ? `${shown.join(', ')} ${conjunction} ${last}` : (last ?? 'nothing');
}
