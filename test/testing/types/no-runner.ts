// Compiled by types.test.ts, and never run.
import { isolate, isolateAsync, type Mocked } from 'tenon-di/testing';
import { Config, Letter, Signup, Users } from './classes.js';

declare const fn: () => { (...args: unknown[]): unknown; callCount: number };

const { unit, mockOf } = isolate(Signup, { fn });
export const signups: Signup[] = [unit, (await isolateAsync(Signup, { fn })).unit, new Signup(mockOf(Users))];
export const users: Mocked<Users, ReturnType<typeof fn>> = mockOf(Users);
export const counts: number[] = [users.exists.callCount, mockOf<Users>('users').count.callCount];
users.limit = 5;
mockOf(Config).port = 80;
export const config: { readonly port: number; reload(): void } = mockOf(Config);
isolate(Letter, { fn, args: ['ann'], prepare: (mockOf) => mockOf(Users).exists.callCount });

// @ts-expect-error There is no such method.
users.remove();
// @ts-expect-error The method takes a string.
users.exists(7);
// @ts-expect-error This runner has no such way to stub.
users.exists.mockReturnValue(true);
// @ts-expect-error The property holds a number.
users.limit = 'many';
// @ts-expect-error The assisted parameter is a string.
isolate(Letter, { fn, args: [7] });
// @ts-expect-error fn is required.
isolate(Signup, {});
