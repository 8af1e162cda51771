import { Assisted, Inject, Injectable } from 'tenon-di';
import { Customer, RequestId } from '../scopes.js';
import type { Order } from '../storage/store.js';
import { Visit } from './visit.js';

/** Half from the container and half from its caller, so it is made through factory(Receipt). */
@Injectable()
export class Receipt {
  constructor(
    @Inject(Customer) private readonly customer: string,
    @Inject(RequestId) private readonly request: string,
    private readonly visit: Visit,
    @Assisted() private readonly order: Assisted<Order>,
    @Assisted() private readonly payment: Assisted<string>,
  ) {}

  toJSON(): object {
    const { customer, request, order, payment } = this;
    return { customer, request, order, payment, centsThisVisit: this.visit.centsSpent };
  }
}
