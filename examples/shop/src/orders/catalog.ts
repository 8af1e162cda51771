import { Injectable } from 'tenon-di';
import { Refusal } from '../refusal.js';

@Injectable({ lifetime: 'singleton' })
export class Catalog {
  readonly #cents = new Map([
    ['chisel', 2_400],
    ['mallet', 1_800],
    ['saw', 4_500],
    ['workbench', 89_000],
  ]);

  priceOf(item: string): number {
    const cents = this.#cents.get(item);
    if (cents === undefined) throw new Refusal(400, `The shop sells only: ${[...this.#cents.keys()].join(', ')}.`);
    return cents;
  }
}
