// What the host and its features share. A feature imports this file and nothing else of the host.
import { token } from 'tenon-di';

export interface Command {
  readonly name: string;
  run(argument: string): string | Promise<string>;
}
export const Command = token<Command>('Command');

export type Log = (line: string) => void;
export const Log = token<Log>('Log');
