import { ContainerError } from 'tenon-di';

export const noProvider = (caller: string): ContainerError =>
  new ContainerError(
    'NO_SCOPE',
    `${caller} has no <ContainerProvider> above it.\n\n` +
      'Wrap the application in <ContainerProvider container={app}>. ' +
      'If it is wrapped, look for a second copy of tenon-di/react in the bundle.',
  );

export const inputsWithoutKind = (): ContainerError =>
  new ContainerError(
    'INVALID_ARGUMENT',
    '<Scope>: inputs is given, but kind is not.\n\nDeclare the inputs with defineScope(), and pass the result as kind.',
  );

/** `notReady` is the ASYNC_REQUIRED that asking for the service gave. Its path has the service's name. */
export const suspenseOutsideScope = (notReady: ContainerError): ContainerError =>
  new ContainerError(
    'ASYNC_REQUIRED',
    `${notReady.path[0] ?? 'A service'} is created asynchronously for a <Scope> that has no <Suspense> inside it. ` +
      'React throws such a Scope away while it waits, so the service would be created again and again.\n\n' +
      'Put the boundary inside: <Scope><Suspense fallback={...}>...</Suspense></Scope>.',
    { path: notReady.path },
  );
