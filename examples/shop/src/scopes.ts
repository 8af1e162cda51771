import { defineScope, token } from 'tenon-di';

export const Customer = token<string>('Customer');
export const RequestId = token<string>('RequestId');

export const SessionScope = defineScope('session', { customer: Customer });
export const RequestScope = defineScope('request', { id: RequestId }, { within: SessionScope });
