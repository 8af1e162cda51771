export const fills = {
  transient: '#ffffff',
  singleton: '#cfe3ff',
  scoped: '#d3f2d9',
  supplied: '#fff3c4',
  alias: '#ececec',
  external: '#eadcff',
  missing: '#ffe0e0',
  module: '#f6f8fa',
};

export type Look = keyof typeof fills;

export const colours = { text: '#1f2328', line: '#6e7781', frame: '#f6f8fa', fault: '#d1242f' };

/** For telling apart the arrows between modules. They are dark enough for text, and none is red. */
export const hues = [
  '#0969da',
  '#1a7f37',
  '#bc6c00',
  '#8250df',
  '#0b8a8f',
  '#bf3989',
  '#57606a',
  '#7a7a00',
  '#1b3a8c',
  '#7d4e24',
  '#4d9de0',
  '#5fa022',
];

const looks = new Map<string, Look>([
  ['transient', 'transient'],
  ['singleton', 'singleton'],
  ['value', 'supplied'],
  ['input', 'supplied'],
  ['alias', 'alias'],
  ['external', 'external'],
  ['missing', 'missing'],
]);

/** Any other lifetime is 'scoped' or the name of a scope kind. */
export const lookOf = (lifetime: string): Look => looks.get(lifetime) ?? 'scoped';

/** The width of an arrow that stands for `count` dependencies. */
export const widthOf = (count: number): number => Math.min(4, 1 + Math.floor(Math.log2(count)) / 2);
