// The part of Vitest that the bundled tests use. `expect` and `vi` are Vitest's own; the rest only lists the tests.
import { readFileSync } from 'node:fs';
import { expect, vi } from 'vitest';

// Fake timers read their settings from here.
globalThis.__vitest_worker__ = { config: { fakeTimers: {} } };

expect.extend({
  toMatchFileSnapshot: (text, file) => ({
    pass: text === readFileSync(file, 'utf8'),
    message: () => `The text differs from ${file}.`,
  }),
});

let tests, group;

function describe(title, body) {
  const outer = group;
  group = { title: `${outer.title} ${title}`, before: [], after: [], outer };
  body();
  group = outer;
}

function it(title, ...rest) {
  tests.push({ name: `${group.title} ${title}`, body: rest.find((arg) => typeof arg === 'function'), group });
}

for (const declare of [describe, it]) {
  declare.each = (rows) => (title, body) => {
    const spread = rows.every(Array.isArray);
    rows.forEach((row, index) => declare(`${title} [${index}]`, () => (spread ? body(...row) : body(row))));
  };
}

export const vitest = {
  describe,
  it,
  test: it,
  expect,
  vi,
  beforeEach: (hook) => group.before.push(hook),
  afterEach: (hook) => group.after.unshift(hook),
};

/** The tests that `load` declares. */
export function collect(title, load) {
  tests = [];
  group = { title, before: [], after: [] };
  load();
  return tests;
}

export async function runTest({ body, group }) {
  if (!group) return body();
  const inner = async () => {
    try {
      for (const hook of group.before) await hook();
      await body();
    } finally {
      for (const hook of group.after) await hook();
    }
  };
  return runTest({ body: inner, group: group.outer });
}
