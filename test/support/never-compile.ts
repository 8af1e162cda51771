import { tuning } from '../../src/run/tuning.js';

tuning.hotAfter = Infinity;
