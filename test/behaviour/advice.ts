import { expect, it } from 'vitest';
import { Container, ContainerError, type Part } from 'tenon-di';

export const get = (dep: any, ...parts: Part[]): any => new Container(parts).get(dep);

/**
 * Tests a message by doing what it says. `mistake` must fail. Each key of `fixes` must be in its message, and the
 * function beside it is the same program with that advice applied, which must not fail.
 */
export function advises(title: string, mistake: () => unknown, fixes: Record<string, () => unknown>) {
  it.each(Object.entries(fixes))(`${title}: %s`, async (advice, fixed) => {
    const attempt = (async () => mistake())();
    await expect(attempt).rejects.toBeInstanceOf(ContainerError);
    await expect(attempt).rejects.toThrow(advice);
    await fixed();
  });
}
