import { Injectable } from 'tenon-di';
import { SessionScope } from '../scopes.js';

/** Shared by the requests of one session. */
@Injectable({ lifetime: SessionScope })
export class Visit {
  centsSpent = 0;
}
