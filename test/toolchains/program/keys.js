import { defineAspect, defineScope, token } from 'tenon-di';

export const Url = token('Url');
export const User = token('User');
export const Log = token('Log');
export const Http = defineScope('http', { user: User });
export const Loud = defineAspect('Loud');
