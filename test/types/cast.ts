// The classes and tokens that the type tests share, and their one assertion.
import { token } from 'tenon-di';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `typeOf(value).is<T>()` compiles only if the value's type is exactly T; `any` equals only itself. */
export declare function typeOf<Actual>(value: Actual): {
  is<Expected>(...mismatch: Same<Actual, Expected> extends true ? [] : [actual: Actual, expected: Expected]): void;
};

export class Db {
  query(): void {}
}
export class Postgres extends Db {
  vacuum(): void {}
}
export class Mailer {
  send(): void {}
}
export abstract class Clock {
  abstract now(): number;
}
export class Server {
  constructor(
    readonly db: Db,
    readonly port: number,
  ) {}
}
export const Url = token<string>('Url');
export const Port = token<number>('Port');
