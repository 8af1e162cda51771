// No class lists its dependencies: the build plugin reads them from the constructors.
import { bind, Container, defineScope, Injectable, PostConstruct, token } from 'tenon-di';

export type NoteName = string;
export const NoteName = token<NoteName>('NoteName');

/** A panel is the part of the page that edits one note. */
export const Panel = defineScope('panel', { name: NoteName });

export interface Shelf {
  read(name: NoteName): Promise<string>;
  write(name: NoteName, text: string): void;
}
export const Shelf = token<Shelf>('Shelf');

/** Stands in for a server, with its delay. */
@Injectable({ lifetime: 'singleton' })
class MemoryShelf implements Shelf {
  readonly #notes = new Map([
    ['Shopping', 'Glue and clamps'],
    ['Ideas', 'A bench for the hall'],
  ]);

  async read(name: NoteName): Promise<string> {
    await new Promise((resolve) => setTimeout(resolve, 100));
    return this.#notes.get(name) ?? '';
  }

  write(name: NoteName, text: string): void {
    this.#notes.set(name, text);
  }
}

/** The text being edited. It loads when its panel opens, and is saved when the panel closes. */
@Injectable({ lifetime: Panel })
export class Draft {
  text = '';
  #loaded = '';

  constructor(
    readonly name: NoteName,
    private readonly shelf: Shelf,
  ) {}

  @PostConstruct()
  async load(): Promise<void> {
    this.text = this.#loaded = await this.shelf.read(this.name);
    console.info(`opened ${this.name}`);
  }

  dispose(): void {
    // React may build a draft for a render that it never shows. That one must not overwrite the note.
    if (this.text !== this.#loaded) this.shelf.write(this.name, this.text);
    console.info(`closed ${this.name}`);
  }
}

export const app = new Container([Panel, Draft, bind(Shelf).toClass(MemoryShelf)]);
