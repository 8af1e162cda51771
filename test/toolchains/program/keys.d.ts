import type { Aspect, ScopeKind, Token } from 'tenon-di';

export const Url: Token<string>;
export const User: Token<string>;
export const Log: Token<string[]>;
export const Http: ScopeKind<{ user: string }>;
export const Loud: Aspect<void>;
