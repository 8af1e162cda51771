import { ContainerError } from 'tenon-di';

export const needsAsync = (what: string, cause?: ContainerError): ContainerError =>
  new ContainerError(
    'ASYNC_REQUIRED',
    `isolate(): ${what}\n\nUse await isolateAsync(), with the same arguments.`,
    cause && { path: cause.path, cause },
  );

export const wrongMaker = (call: string, what: string, details?: { cause: unknown }): ContainerError =>
  new ContainerError(
    'INVALID_ARGUMENT',
    `${call}: ${what}\n\nPass vi.fn or jest.fn without calling it, or () => mock.fn() for node:test.`,
    details,
  );

export const noSuchMock = (asked: string, key: string, unit: string, known: readonly string[]): ContainerError =>
  new ContainerError(
    'INVALID_ARGUMENT',
    `mockOf(): ${asked} has no mock. It is real, or ${unit} does not depend on it.\n\n` +
      `The mocks are: ${known.join(', ') || 'none'}. Use container.get() for what is real.`,
    { path: [key] },
  );
