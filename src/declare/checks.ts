// Checks of plain arguments, for callers that no compiler watches.
import { tooFewDeps, unknownOption, wrongArgument } from '../errors/arguments.js';

export function checkName(call: string, name: unknown): void {
  if (typeof name !== 'string' || !name) throw wrongArgument(call, 'the name', 'a non-empty string', name);
}

export function checkArray(call: string, argument: string, value: unknown): asserts value is readonly unknown[] {
  if (!Array.isArray(value)) throw wrongArgument(call, argument, 'an array', value);
}

export function checkObject(call: string, argument: string, value: unknown): asserts value is object {
  if (typeof value !== 'object' || !value || Array.isArray(value)) {
    throw wrongArgument(call, argument, 'an object', value);
  }
}

/** A function that will be called with `given` arguments must not expect more. */
export function checkFunction(call: string, argument: string, value: unknown, given = Infinity): void {
  if (typeof value !== 'function') throw wrongArgument(call, argument, 'a function', value);
  if (value.length > given) throw tooFewDeps(call, value.length, given);
}

export function checkFlag(call: string, option: string, value: unknown): void {
  if (value !== undefined && typeof value !== 'boolean') throw wrongArgument(call, option, 'true or false', value);
}

export function checkOptions(call: string, options: unknown, known: readonly string[]): void {
  if (options === undefined) return;
  checkObject(call, 'the options', options);
  for (const option in options) if (!known.includes(option)) throw unknownOption(call, option, known);
}
