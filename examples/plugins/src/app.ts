import { bind, Container, contribute, Injectable } from 'tenon-di';
import { Command, Log } from './contract.js';
import { Features, Host, type Loader } from './host.js';

@Injectable({ deps: [Host] })
class Help implements Command {
  readonly name = 'help';

  constructor(private readonly host: Host) {}

  async run(): Promise<string> {
    return `commands: ${[...(await this.host.commands()).keys()].join(', ')}`;
  }
}

export const app = new Container([
  Host,
  contribute(Command).toClass(Help),
  bind(Log).toValue(console.log),
  bind(Features).toValue(
    new Map<string, Loader>([
      ['notes', () => import('./features/notes.js')],
      ['clock', () => import('./features/clock.js')],
    ]),
  ),
]);
