import { Injectable } from 'tenon-di';
import { Page } from './page.js';

@Injectable()
export class Home extends Page {}
