import { defineScope, Injectable, token } from 'tenon-di';

export const Capacity = token<number>('Capacity');
export const Customer = token<string>('Customer');
export const Visit = defineScope('visit', { customer: Customer });

/** One for the page. It announces each change. */
@Injectable({ lifetime: 'singleton', deps: [Capacity] })
export class BoxOffice extends EventTarget {
  constructor(public left: number) {
    super();
  }

  take(): boolean {
    if (this.left === 0) return false;
    this.#change(-1);
    return true;
  }

  giveBack(tickets: number): void {
    this.#change(tickets);
  }

  #change(by: number): void {
    this.left += by;
    this.dispatchEvent(new Event('change'));
  }
}

/** One for each visit. Ending the visit disposes it, which frees its tickets. */
@Injectable({ lifetime: Visit, deps: [BoxOffice] })
export class Cart {
  tickets = 0;

  constructor(private office: BoxOffice) {}

  add(): void {
    if (this.office.take()) this.tickets++;
  }

  dispose(): void {
    this.office.giveBack(this.tickets);
  }
}
