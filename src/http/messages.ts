import { ContainerError } from 'tenon-di';

const error = (code: ContainerError['code'], what: string, fix: string, details?: { cause: unknown }): ContainerError =>
  new ContainerError(code, `${what}\n\n${fix}`, details);

export const inputsWithoutKind = (): ContainerError =>
  error(
    'INVALID_ARGUMENT',
    'requestScope(): inputs is given, but kind is not.',
    'Declare the inputs with defineScope(), and pass the result as kind.',
  );

export const kindWithoutInputs = (kind: string, names: readonly string[]): ContainerError =>
  error(
    'INVALID_ARGUMENT',
    `requestScope(): inputs is missing, and scope ${kind} needs it.`,
    `Pass inputs: (request) => ({ ${names.map((name) => `${name}: ...`).join(', ')} }).`,
  );

export const noAsyncLocalStorage = (): ContainerError =>
  error(
    'INVALID_ARGUMENT',
    'requestScope(): ambient is on, but AsyncLocalStorage was not found.',
    "Put import 'tenon-di/ambient' ahead of this call. On workerd, turn on the nodejs_als or nodejs_compat flag too.",
  );

export const failedWithoutError = (culprit: string, cause: unknown): ContainerError =>
  error('CREATION_FAILED', `requestScope(): ${culprit} threw something that is not an error.`, 'Throw an Error.', {
    cause,
  });

export const noRequestScope = (parameter: string): ContainerError =>
  error(
    'NO_SCOPE',
    `scopeOf(${parameter}): no scope was opened for this request.`,
    'Add requestScope() ahead of this handler. In an error handler, note that no scope opens if inputs fails.',
  );

/** Reports an error that no response can carry, where the framework has no log of its own. */
export function logToConsole(error: unknown): void {
  console.error(UNCLEAN_END, error);
}

export const UNCLEAN_END = 'The scope of a request did not end cleanly.';

/** What Node throws in the same situation. Frameworks test for its code. */
export const headersAlreadySent = (): Error =>
  Object.assign(new Error('The headers cannot change: the response has begun, and waits for its scope to settle.'), {
    code: 'ERR_HTTP_HEADERS_SENT',
  });
