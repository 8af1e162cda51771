import { ContainerError } from 'tenon-di';

/** The ContainerError that `action` throws. Anything else, or nothing, fails the test. */
export function failure(action: () => unknown): ContainerError {
  try {
    action();
  } catch (error) {
    if (error instanceof ContainerError) return error;
    throw error;
  }
  throw new Error('Expected a ContainerError, but nothing was thrown.');
}

/** The ContainerError that `promise` rejects with. */
export async function rejection(promise: PromiseLike<unknown>): Promise<ContainerError> {
  try {
    await promise;
  } catch (error) {
    if (error instanceof ContainerError) return error;
    throw error;
  }
  throw new Error('Expected a ContainerError, but the promise was fulfilled.');
}
