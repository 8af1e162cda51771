import { afterEach, beforeEach, expect } from 'vitest';

/** Lets every pending promise callback run, and Node report the rejections that nobody handles. */
export const settle = () => new Promise((resolve) => setImmediate(resolve));

/** Fails each test of the file during which a rejection goes unhandled. Returns the list, for checks in between. */
export function forbidUnhandledRejections(): unknown[] {
  const unhandled: unknown[] = [];
  const listen = (reason: unknown) => unhandled.push(reason);
  beforeEach(() => void process.on('unhandledRejection', listen));
  afterEach(async () => {
    await settle();
    process.off('unhandledRejection', listen);
    expect(unhandled.splice(0), 'unhandled rejections').toEqual([]);
  });
  return unhandled;
}
