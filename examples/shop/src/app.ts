import { bind, Container } from 'tenon-di';
import { Config, Log, readConfig } from './config.js';
import { ordering } from './orders/module.js';
import { payments } from './payments.js';
import { storage } from './storage/module.js';
import { timing } from './timing.js';
import { web } from './web/module.js';

/** The whole shop. Making a container builds nothing, so tests and the `tenon` command can import this file. */
export const app = new Container([
  bind(Config).toValue(readConfig(process.env)),
  bind(Log).toValue(console.log),
  storage,
  payments,
  ordering,
  timing,
  web,
]);
