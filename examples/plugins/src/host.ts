import { all, Container, Injectable, token, type Module } from 'tenon-di';
import { Command } from './contract.js';

export type Loader = () => Promise<{ default: Module }>;
export const Features = token<ReadonlyMap<string, Loader>>('Features');

/** Runs each feature in a child container of its own. */
@Injectable({ lifetime: 'singleton', deps: [Container, Features] })
export class Host {
  readonly #loaded = new Map<string, Container>();

  constructor(
    private readonly app: Container,
    private readonly features: ReadonlyMap<string, Loader>,
  ) {}

  async load(name: string): Promise<void> {
    const loader = this.features.get(name);
    if (!loader) throw new Error(`There is no feature called ${name}.`);
    const { default: feature } = await loader();
    if (this.#loaded.has(name)) throw new Error(`The feature ${name} is loaded already.`);

    const child = this.app.createChild([feature]);
    this.#loaded.set(name, child);
    try {
      await child.start();
    } catch (error) {
      await this.unload(name);
      throw error;
    }
  }

  /** Disposes everything that the feature's container built, and forgets it. */
  async unload(name: string): Promise<void> {
    const child = this.#loaded.get(name);
    this.#loaded.delete(name);
    await child?.dispose();
  }

  /** A child's collection starts with its parent's contributions, so the map keeps one command of each name. */
  async commands(): Promise<Map<string, Command>> {
    const lists = await Promise.all([this.app, ...this.#loaded.values()].map((each) => each.getAsync(all(Command))));
    return new Map(lists.flat().map((command) => [command.name, command]));
  }

  async run(name: string, argument = ''): Promise<string> {
    const command = (await this.commands()).get(name);
    return command ? command.run(argument) : `unknown command: ${name}`;
  }
}
