// Compiled by types.test.ts, and never run.
import { token, type Assisted } from 'tenon-di';

export class Users {
  private readonly table = 'users';
  limit: number = 10;
  exists(email: string): boolean {
    return email === this.table;
  }
  async count(): Promise<number> {
    return 0;
  }
}

export const Hooks = token<{ before?(step: number): void }>('Hooks');
export const Config = token<{ readonly port: number; reload(): void }>('Config');
export const Now = token<(zone: string) => number>('Now');

export class Signup {
  constructor(readonly users: Users) {}
}

export class Letter {
  constructor(
    readonly users: Users,
    readonly to: Assisted<string>,
  ) {}
}
