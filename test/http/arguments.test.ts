import { describe, expect, test } from 'vitest';
import { failure } from '../support/failure.js';
import { stacks } from './stacks.js';
import { Http, application } from './support.js';

const adapters = [...new Map(stacks.map((stack) => [stack.adapter, stack.name.split(/[ ,]/)[0]]))];

describe.each(adapters.map(([adapter, name]) => ({ adapter, name })))('$name', ({ adapter }) => {
  const { app } = application();
  const inputs = () => ({ user: 'ann' });

  test.each([
    ['the parent must be', undefined, undefined],
    ['the parent must be', { kind: Http }, undefined],
    ['the options must be', app, null],
    ['the options must be', app, inputs],
    ['there is no option "grace"', app, { grace: 5 }],
    ['kind must be', app, { kind: 'http' }],
    ['inputs must be', app, { kind: Http, inputs: { user: 'ann' } }],
    ['inputs is given, but kind is not', app, { inputs }],
    ['inputs is missing, and scope http needs it.\n\nPass inputs: (request) => ({ user: ... }).', app, { kind: Http }],
    ['ambient must be', app, { ambient: 'yes' }],
    ['graceMs must be', app, { graceMs: '5' }],
    ['graceMs must be', app, { graceMs: -1 }],
    ['graceMs must be', app, { graceMs: NaN }],
    ['onDisposeError must be', app, { onDisposeError: console }],
  ])('requestScope says at once that %s', (words, parent, options) => {
    const error = failure(() => adapter.requestScope(parent, options));
    expect(error.code).toBe('INVALID_ARGUMENT');
    expect(error.message).toContain(`requestScope(): ${words}`);
  });

  test.each([undefined, null, 'text'])('scopeOf refuses %s', (request) => {
    const error = failure(() => adapter.scopeOf(request));
    expect(error.code).toBe('INVALID_ARGUMENT');
    expect(error.message).toMatch(/^scopeOf\(\): (req|request|ctx|c) must be an object/);
  });

  test('scopeOf names the missing middleware', () => {
    const error = failure(() => adapter.scopeOf({}));
    expect(error.code).toBe('NO_SCOPE');
    expect(error.message).toContain('Add requestScope() ahead of this handler.');
  });
});
