import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { marked, type Token, type Tokens } from 'marked';

export const root = fileURLToPath(new URL('../..', import.meta.url));

export type Dialect = 'legacy' | 'standard';

export interface Sample {
  /** The line of the opening fence, so that line n of the code is line `line + n` of the page. */
  line: number;
  code: string;
  dialect: Dialect;
  extension: 'ts' | 'tsx';
  /** Its `// file:` name, under which the page's other samples import it. */
  file?: string;
  /** The text block directly after it. */
  output?: string;
}

export interface Page {
  /** Relative to the repository. */
  path: string;
  text: string;
  samples: Sample[];
  links: string[];
  anchors: string[];
}

/** The README and every page under docs/. */
export function manualPaths(): string[] {
  const pages = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
  return ['README.md', ...pages.map((name) => `docs/${name}`)];
}

/** The tutorial and the guides. */
export function guidePaths(): string[] {
  return readdirSync(join(root, 'docs/guides')).map((name) => `docs/guides/${name}`);
}

export function readPage(path: string): Page {
  return parsePage(path, readFileSync(join(root, path), 'utf8').replaceAll('\r\n', '\n'));
}

export function parsePage(path: string, text: string): Page {
  const blocks: Token[] = [];
  const links: string[] = [];
  const headings: string[] = [];
  marked.walkTokens(marked.lexer(text), (token) => {
    if (token.type === 'link' || token.type === 'image') links.push(token.href);
    if (token.type === 'heading') headings.push(plainText(token));
    if (['code', 'heading', 'paragraph', 'table', 'list', 'list_item'].includes(token.type)) blocks.push(token);
  });
  return { path, text, samples: samplesOf(path, text, blocks), links, anchors: anchorsOf(headings) };
}

function samplesOf(path: string, text: string, blocks: Token[]): Sample[] {
  const fences = text
    .split('\n')
    .flatMap((line, index) => (/^[\s>]*```+(tsx?|typescript)\b/.test(line) ? index + 1 : []));
  const samples: Sample[] = [];
  blocks.forEach((block, index) => {
    if (!isCode(block) || !/^(tsx?|typescript)\b/.test(block.lang ?? '')) return;
    const line = fences[samples.length];
    if (block.lang !== 'ts' && block.lang !== 'tsx' && block.lang !== 'ts standard') {
      throw new Error(`${path}:${line}: a sample's fence says "ts" or "ts standard", not "${block.lang}".`);
    }
    const next = blocks[index + 1];
    samples.push({
      line,
      code: block.text,
      dialect: block.lang === 'ts standard' ? 'standard' : 'legacy',
      extension: block.lang === 'tsx' ? 'tsx' : 'ts',
      file: /^\/\/ file: ([\w.-]+\.tsx?)\n/.exec(block.text)?.[1],
      output: isCode(next) && next.lang === 'text' ? next.text : undefined,
    });
  });
  // A file in a folder is part of a project, which walkthroughs.js builds with the tools that the page names.
  return samples.filter(({ code }) => !/^\/\/ file: \S*\//.test(code));
}

function isCode(token: Token | undefined): token is Tokens.Code {
  return token?.type === 'code';
}

function plainText(token: Token): string {
  if ('tokens' in token && token.tokens) return token.tokens.map(plainText).join('');
  return 'text' in token ? token.text : '';
}

/** Anchors as GitHub makes them: punctuation dropped, spaces to hyphens, repeats numbered. */
function anchorsOf(headings: string[]): string[] {
  const slugs = headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier ? `${slug}-${earlier}` : slug;
  });
}
