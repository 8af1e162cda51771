import { appendFile, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bind, contribute, defineModule, Inject, Injectable, PostConstruct, PreDestroy } from 'tenon-di';
import { Command, Log } from '../contract.js';

/** Holds a temporary folder for as long as the feature is loaded. */
@Injectable({ lifetime: 'singleton' })
class Notebook {
  @Inject(Log) log!: Log;
  #folder = '';

  @PostConstruct()
  async open(): Promise<void> {
    this.#folder = await mkdtemp(join(tmpdir(), 'notes-'));
    await writeFile(join(this.#folder, 'notes'), '');
    this.log('notes: folder created');
  }

  add(note: string): Promise<void> {
    return appendFile(join(this.#folder, 'notes'), `${note}\n`);
  }

  async read(): Promise<string[]> {
    return (await readFile(join(this.#folder, 'notes'), 'utf8')).split('\n').filter(Boolean);
  }

  @PreDestroy()
  async remove(): Promise<void> {
    await rm(this.#folder, { recursive: true, force: true });
    this.log('notes: folder removed');
  }
}

export default defineModule('notes', [
  // Listed here, the singleton is the feature's. Left to its decorator, it would be the host's and outlive the feature.
  bind(Notebook).toSelf({ eager: true }),
  contribute(Command).toFactory([Notebook], (notebook) => ({
    name: 'note',
    run: (note) => notebook.add(note).then(() => 'noted'),
  })),
  contribute(Command).toFactory([Notebook], (notebook) => ({
    name: 'notes',
    run: async () => (await notebook.read()).join('; ') || 'no notes',
  })),
]);
