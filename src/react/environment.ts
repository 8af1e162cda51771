import { useSyncExternalStore } from 'react';

/** Who is rendering. A server that has a global `document`, as in a test under jsdom, passes for `hydration`. */
export type Renderer = 'client' | 'hydration' | 'server';

const neverChanges = (): (() => void) => () => {};

/**
 * Tells who is rendering, by the snapshot that React asks for. React also reads `version` before it commits a render that
 * was interrupted, and after each commit, and renders the component again at once if it has changed.
 */
export function useRenderer(version: () => number = () => 0): Renderer {
  let renderer: Renderer = 'client';
  useSyncExternalStore(neverChanges, version, () => {
    renderer = 'document' in globalThis ? 'hydration' : 'server';
    return version();
  });
  return renderer;
}
