import { Injectable } from 'tenon-di';
import { Cart, Customer, Visit } from './services.js';

const template = document.querySelector('template')!;

/** A cart's part of the page, which lasts as long as the visit. */
@Injectable({ lifetime: Visit, deps: [Cart, Customer] })
export class CartView {
  readonly element = document.importNode(template.content.firstElementChild!, true);

  constructor(cart: Cart, customer: string) {
    this.element.ariaLabel = customer;
    this.element.querySelector('h2')!.textContent = customer;
    this.onClick('add', () => {
      cart.add();
      this.element.querySelector('output')!.value = String(cart.tickets);
    });
  }

  onClick(button: 'add' | 'abandon', action: () => void): void {
    this.element.querySelector(`[name=${button}]`)!.addEventListener('click', action);
  }

  dispose(): void {
    this.element.remove();
  }
}
