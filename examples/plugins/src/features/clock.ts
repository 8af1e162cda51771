import { bind, contribute, defineModule, Injectable } from 'tenon-di';
import { Command, Log } from '../contract.js';

/** Holds a timer, which keeps the process alive until the feature is unloaded. */
@Injectable({ lifetime: 'singleton', deps: [Log] })
class Uptime implements Command {
  readonly name = 'uptime';
  readonly #timer = setInterval(() => this.#minutes++, 60_000);
  #minutes = 0;

  constructor(private readonly log: Log) {
    log('clock: timer started');
  }

  run(): string {
    return `up ${this.#minutes} minutes`;
  }

  [Symbol.dispose](): void {
    clearInterval(this.#timer);
    this.log('clock: timer stopped');
  }
}

export default defineModule('clock', [bind(Uptime).toSelf({ eager: true }), contribute(Command).toAlias(Uptime)]);
