import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { readPage, root, type Page } from './pages.js';

/** The relative links of a page that lead to no file, or to no heading in it. */
export function brokenLinks(page: Page): string[] {
  return page.links.filter((link) => {
    if (/^[a-z]+:/.test(link)) return false;
    const [file, anchor] = decodeURI(link).split('#');
    if (!file) return !page.anchors.includes(anchor);
    const target = posix.join(posix.dirname(page.path), file);
    if (!existsSync(join(root, target))) return true;
    return anchor !== undefined && target.endsWith('.md') && !readPage(target).anchors.includes(anchor);
  });
}
