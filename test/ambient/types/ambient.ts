// Compiled by types.test.ts, and never run.
import { Container, Inject, token, type Provider } from 'tenon-di';
import { current, currentScope, runInScope } from 'tenon-di/ambient';

const User = token<string>('User');
export const name: Promise<string> = runInScope(new Container(), async () => currentScope().get(User));

export class Right {
  constructor(@Inject(current(User)) readonly user: Provider<string>) {}
}
export class Wrong {
  // @ts-expect-error It injects a provider.
  constructor(@Inject(current(User)) readonly user: string) {}
}
// @ts-expect-error The provider gives strings.
export const wrong: Provider<number> = currentScope().get(current(User));
