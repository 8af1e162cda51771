// A refusal is remembered for the whole process, so this test has a file of its own.
import { expect, it, vi } from 'vitest';
import { Container } from 'tenon-di';
import { tuning } from '../../src/run/tuning.js';
import { service } from '../behaviour/support.js';

it('falls back to closures silently when code generation is refused, and does not try again', () => {
  tuning.hotAfter = 0;
  const construct = vi.fn(() => {
    throw new EvalError('refused');
  });
  vi.stubGlobal('Function', new Proxy(Function, { construct }));
  const built = [new Container(), new Container()].map((app) => app.get(service('Top')).args);
  vi.unstubAllGlobals();
  expect([built, construct.mock.calls.length]).toEqual([[[], []], 1]);
});
