import { observe } from './observe.js';

console.log(JSON.stringify(observe()));
