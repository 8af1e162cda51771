import { token } from 'tenon-di';

export interface Clock {
  now(): number;
}
export const Clock = token<Clock>('Clock');

export interface Rule {
  name: string;
}
export const Rule = token<Rule>('Rule');
