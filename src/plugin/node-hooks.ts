// The module hooks of tenon-di/register. Node runs them on a thread of their own.
import type { InitializeHook, LoadHook } from 'node:module';
import { Sources } from './index.js';

let sources: Sources;

/** Takes the project's folder. */
export const initialize: InitializeHook<string> = (root) => void (sources = new Sources(root));

/** Loads a module with its transformed text. */
export const load: LoadHook = async (url, given, nextLoad) => {
  const { context, finish } = sources.prepare(url, given);
  return finish(await nextLoad(url, context));
};
