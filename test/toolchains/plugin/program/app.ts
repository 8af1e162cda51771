import { bind, Container, contribute } from 'tenon-di';
import { Clock, Rule } from './clock.js';
import { Page } from './page.js';
import { Home } from './home.js';
import { Metrics } from './metrics.js';
import { Orders } from './orders.js';

export const app = new Container([
  Orders,
  Page,
  Home,
  bind(Clock).toValue({ now: () => 42 }),
  bind(Metrics).toValue('metrics'),
  contribute(Rule).toValue({ name: 'first' }),
  contribute(Rule).toValue({ name: 'second' }),
]);
