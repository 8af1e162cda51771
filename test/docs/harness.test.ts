import { afterAll, beforeAll, expect, test } from 'vitest';
import { brokenLinks } from './links.js';
import { parsePage } from './pages.js';
import { Workbench } from './workbench.js';

const block = (language: string, ...lines: string[]) => ['```' + language, ...lines, '```', ''].join('\n');
const page = (name: string, ...blocks: string[]) => parsePage(`${name}.md`, blocks.join('\n'));
const parameterDecorator = ['const mark = (..._: unknown[]) => {};', 'class A { constructor(@mark a: number) {} }'];

const pages = {
  sound: page(
    'sound',
    block('ts', '// file: two.ts', 'export const two = 2;'),
    block('ts', "import { two } from './two.js';", '[two].map(String); // => ["2"]', 'console.log(two);'),
    block('text', '2'),
  ),
  mistyped: page('mistyped', '# Title\n', block('ts', '', 'const a: string = null;')),
  throwing: page('throwing', block('ts', "throw new Error('boom');")),
  untrue: page('untrue', block('ts', 'try {', '  1 + 1; // => 3', '} catch {}')),
  unchecked: page('unchecked', block('ts', 'const a = 1; // => 1', 'if (a > 1) a; // => 1')),
  misprinted: page('misprinted', block('ts', "console.log('a');"), block('text', 'b')),
  prose: page('prose', block('ts', "console.log('a');"), 'Something else:\n', block('text', 'b')),
  dialects: page('dialects', block('ts', ...parameterDecorator), block('ts standard', ...parameterDecorator)),
};

let workbench: Workbench;
beforeAll(() => {
  workbench = new Workbench(Object.values(pages));
});
afterAll(() => workbench.remove());

const problems = (name: keyof typeof pages) => pages[name].samples.flatMap((sample) => workbench.problems(sample));

test('a sample may import a named block, make claims and print what the page shows', () => {
  expect(pages.sound.samples.map(({ file, output }) => file ?? output)).toEqual(['two.ts', '2']);
  expect(problems('sound')).toEqual([]);
});

test('a strict type error is reported at its line of the page', () => {
  expect(problems('mistyped')).toEqual([expect.stringMatching(/^mistyped\.md:5: TS2322/)]);
});

test('a sample that throws fails', () => {
  expect(problems('throwing')).toEqual([expect.stringContaining('Error: boom')]);
});

test('a false claim fails even inside a try block', () => {
  expect(problems('untrue')).toEqual([expect.stringMatching(/^untrue\.md:3: /), expect.stringContaining('2 !== 3')]);
});

test('a claim that follows no expression, or is never reached, fails', () => {
  expect(problems('unchecked').map((problem) => problem.split(': ')[0])).toEqual(['unchecked.md:2', 'unchecked.md:3']);
});

test('only a text block directly after a sample is compared with its output', () => {
  expect(problems('misprinted')).toEqual([expect.stringContaining('other output')]);
  expect(problems('prose')).toEqual([]);
});

test('the fence picks the kind of decorators', () => {
  expect(problems('dialects')).toEqual([expect.stringMatching(/^dialects\.md:8: TS1206/)]);
});

test('a fence that would escape the check is refused', () => {
  expect(() => page('odd', block('typescript', '1;'))).toThrow('odd.md:1');
});

test('links to missing files and headings are found', () => {
  const links = [
    'LICENSE',
    'nowhere.md',
    '#a-b',
    '#a-b-1',
    '#a-b-2',
    'README.md#no-such-heading',
    'https://example.com',
  ];
  const text = ['# `A` b!', '# A b', ...links.map((link) => `[x](${link})`)].join('\n');
  expect(brokenLinks(parsePage('page.md', text))).toEqual(['nowhere.md', '#a-b-2', 'README.md#no-such-heading']);
});
