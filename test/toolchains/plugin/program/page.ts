import { Injectable, type Lazy } from 'tenon-di';
import type { Home } from './home.js';

@Injectable()
export class Page {
  constructor(readonly home: Lazy<Home>) {}
}
