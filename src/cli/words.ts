export { count, list } from '../diagram/words.js';
