import { defineScope, token } from 'tenon-di';

export const Customer = token<string>('Customer');
export const RequestId = token<string>('RequestId');

export const SessionScope = defineScope('session', { customer: Customer });
export const RequestScope = defineScope('request', { id: RequestId }, { within: SessionScope });
/** What is saved together. A request opens one for each use of the store. */
export const Transaction = defineScope('transaction', {}, { within: RequestScope });
