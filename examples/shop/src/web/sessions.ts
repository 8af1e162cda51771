import { Container, Injectable } from 'tenon-di';
import { SessionScope } from '../scopes.js';

/** One session scope for each customer. They last until the shop stops; a real one would expire them. */
@Injectable({ lifetime: 'singleton' })
export class Sessions {
  readonly #open = new Map<string, Container>();

  constructor(private readonly app: Container) {}

  of(customer: string): Container {
    const session = this.#open.get(customer) ?? this.app.createScope(SessionScope, { customer });
    this.#open.set(customer, session);
    return session;
  }
}
