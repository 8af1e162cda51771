import { defineModule } from 'tenon-di';
import { Catalog } from './catalog.js';
import { Orders } from './orders.js';
import { Pricing } from './pricing.js';
import { Visit } from './visit.js';

export const ordering = defineModule('ordering', [Catalog, Orders, Pricing, Visit]);
