import { defineModule } from 'tenon-di';
import { RequestScope, SessionScope } from '../scopes.js';
import { Routes } from './routes.js';
import { Server } from './server.js';
import { Sessions } from './sessions.js';

export const web = defineModule('web', [SessionScope, RequestScope, Routes, Server, Sessions]);
