import { Injectable, type Lazy } from 'tenon-di';
import type { Orders } from './orders.js';

@Injectable({ lifetime: 'singleton' })
export class Mailer {
  constructor(readonly orders: Lazy<Orders>) {}
}
