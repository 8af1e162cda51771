// React 19 may finish a render and keep it off the page until a stylesheet or an image has loaded. It tells no component,
// and runs the effects afterwards without rendering again. A scope that ended meanwhile would be used though disposed.
import * as React from 'react';

/** The part of `document` that is looked at. React Native has none. */
interface Page {
  startViewTransition?: unknown;
  querySelectorAll?(selector: string): ArrayLike<{ href: string; sheet: unknown }>;
}

/** React gives up on a stylesheet after a minute. */
const stylesheetMs = 60_000;
/** In a `<ViewTransition>` React waits 800 ms for images, and also for the end of the animation before. */
const viewTransitionMs = 2000;

/** For how long React may be holding back a finished render, going by what the page is doing now. */
export function longestHoldMs(): number {
  const page = (globalThis as { document?: Page }).document;
  if (!page) return 0;
  if (isLoadingStylesheet(page)) return stylesheetMs;
  return 'ViewTransition' in React && page.startViewTransition ? viewTransitionMs : 0;
}

/** React first preloads a stylesheet, and adds it to the page once it has arrived. */
function isLoadingStylesheet(page: Page): boolean {
  const find = (selector: string): { href: string; sheet: unknown }[] =>
    Array.from(page.querySelectorAll?.(selector) ?? []);
  const applied = new Set(find('link[rel=stylesheet]').flatMap(({ href, sheet }) => (sheet ? href : [])));
  // A download gets its timing entry when it ends, also if it fails.
  return find('link[rel=preload][as=style], link[rel=stylesheet][data-precedence]').some(
    ({ href }) => !applied.has(href) && !performance.getEntriesByName?.(href).length,
  );
}
