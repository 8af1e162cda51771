'use client';
export { ContainerProvider, type ContainerProviderProps } from './provider.js';
export { Scope, type ScopeProps } from './scope.js';
export { useService } from './use-service.js';
