import { defineModule } from 'tenon-di';
import { RequestScope, SessionScope, Transaction } from '../scopes.js';
import { Routes } from './routes.js';
import { Server } from './server.js';
import { Sessions } from './sessions.js';

export const web = defineModule('web', [SessionScope, RequestScope, Transaction, Routes, Server, Sessions]);
