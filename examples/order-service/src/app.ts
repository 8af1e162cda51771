import { Container, bind } from 'tenon-di';
import { Config, readConfig } from './config.js';
import { Database } from './database.js';
import { Orders } from './orders.js';
import { Job, ShippingWorker } from './shipping.js';
import { Server } from './web/server.js';

export const app = new Container([
  bind(Config).toValue(readConfig(process.env)),
  bind(Database).toSelf({ eager: true }),
  Job,
  Orders,
  ShippingWorker,
  Server,
]);
