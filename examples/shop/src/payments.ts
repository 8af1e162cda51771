import { setTimeout as sleep } from 'node:timers/promises';
import { bind, defineModule, Injectable } from 'tenon-di';
import { Refusal } from './refusal.js';
import { Timed } from './timing.js';

export abstract class PaymentGateway {
  /** Takes the money and returns the payment's reference, or rejects. */
  abstract charge(customer: string, cents: number): Promise<string>;
}

/** Plays a remote provider: it answers slowly, and declines anything over 500.00. */
@Injectable({ lifetime: 'singleton' })
class SandboxGateway extends PaymentGateway {
  #payments = 0;

  @Timed('charge')
  async charge(customer: string, cents: number): Promise<string> {
    await sleep(50);
    if (cents > 50_000) throw new Refusal(402, `The card of ${customer} was declined.`);
    return `pay-${++this.#payments}`;
  }
}

export const payments = defineModule('payments', [bind(PaymentGateway).toClass(SandboxGateway)], {
  exports: [PaymentGateway],
});
