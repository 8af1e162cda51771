// Compiled by types.test.ts, and never run.
import { factory } from 'tenon-di';
import { isolate } from 'tenon-di/testing';
import { vi } from 'vitest';
import { Hooks, Letter, Now, Signup, Users } from './classes.js';

const { mockOf } = isolate(Signup, { fn: vi.fn, prepare: (mockOf) => mockOf(Users).exists.mockReturnValue(true) });
const { exists, count } = mockOf(Users);
exists.mockReturnValueOnce(true).mockImplementation((email) => email.endsWith('.org'));
count.mockResolvedValue(3).mockRejectedValueOnce(new Error('down'));
exists.mockClear();
mockOf(Now).mockReturnValue(0);
mockOf(Hooks).before.mockImplementation((step) => void step.toFixed());
mockOf(factory(Letter)).mockImplementation((to) => new Letter(mockOf(Users), to));
export const calls: [string][] = exists.mock.calls;

// @ts-expect-error The method returns a boolean.
exists.mockReturnValue('yes');
// @ts-expect-error It still does further along a chain.
exists.mockReturnValueOnce(true).mockReturnValueOnce(1);
// @ts-expect-error The method promises a number.
count.mockResolvedValue('3');
// @ts-expect-error The function takes a string.
mockOf(Now).mockImplementation((zone: number) => zone);
// @ts-expect-error The first argument is a string.
export const wrong: number = exists.mock.calls[0]![0];
