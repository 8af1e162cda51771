import { Container, defineScope } from 'tenon-di';
import { describe, expect, test, vi } from 'vitest';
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
    ['commitIf must be', app, { commitIf: 400 }],
    ['onDisposeError must be', app, { onDisposeError: console }],
  ])('requestScope says at once that %s', (words, parent, options) => {
    const error = failure(() => adapter.requestScope(parent, options));
    expect(error.code).toBe('INVALID_ARGUMENT');
    expect(error.message).toContain(`requestScope(): ${words}`);
  });

  test('requestScope says at once that its container cannot open the kind', () => {
    const undeclared = failure(() => adapter.requestScope(new Container(), { kind: Http, inputs }));
    expect(undeclared.code).toBe('INVALID_ARGUMENT');
    expect(undeclared.message).toContain('the scope kind http is not declared');

    const Session = defineScope('session');
    const Visit = defineScope('visit', {}, { within: Session });
    const root = new Container([Session, Visit]);
    expect(failure(() => adapter.requestScope(root, { kind: Visit })).code).toBe('NO_SCOPE');
    expect(adapter.requestScope(root.createScope(Session), { kind: Visit })).toBeTypeOf('function');
  });

  test('requestScope calls neither inputs nor a parent function before a request', () => {
    const [ask, pick] = [vi.fn(inputs), vi.fn(() => app)];
    adapter.requestScope(app, { kind: Http, inputs: ask });
    adapter.requestScope(pick, { kind: Http, inputs: ask });
    expect([ask.mock.calls, pick.mock.calls]).toEqual([[], []]);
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
