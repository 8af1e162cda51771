// The timed loops. timing.js loads a separate copy of this module for each operation: a shared loop would call many
// functions from one place, and the cost of that slow call would hide the differences between the fastest contenders.
// Results are stored in `out`, which outlives the loop, so that the optimiser cannot drop the work that made them.

export function repeat(operation, inputs, out, count) {
  for (let i = 0; i < count; i++) out.result = operation(inputs[i & 15], out);
}

export async function repeatAwaited(operation, inputs, out, count) {
  for (let i = 0; i < count; i++) out.result = await operation(inputs[i & 15], out);
}
