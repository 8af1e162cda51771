// Compiled by types.test.ts, and never run.
import { mock } from 'node:test';
import { isolate } from 'tenon-di/testing';
import { Signup, Users } from './classes.js';

const { exists } = isolate(Signup, { fn: () => mock.fn() }).mockOf(Users);
exists.mock.mockImplementation((email) => email.endsWith('.org'));
exists.mock.mockImplementationOnce(() => true, 2);
export const facts: [number, [string]] = [exists.mock.callCount(), exists.mock.calls[0]!.arguments];

// @ts-expect-error The method returns a boolean.
exists.mock.mockImplementation(() => 'yes');
// @ts-expect-error That is how vitest and Jest stub.
exists.mockReturnValue(true);
