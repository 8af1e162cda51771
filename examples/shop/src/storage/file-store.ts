import { open, type FileHandle } from 'node:fs/promises';
import { MemoryStore } from './memory-store.js';
import type { Order } from './store.js';

/** Keeps orders in a file, one JSON object a line. It knows nothing of the container. */
export class FileStore extends MemoryStore {
  static async open(path: string): Promise<FileStore> {
    const file = await open(path, 'a+');
    try {
      const lines = (await file.readFile('utf8')).split('\n').filter(Boolean);
      const orders = lines.map((line): Order => JSON.parse(line));
      return new FileStore(file, orders);
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  constructor(
    private readonly file: FileHandle,
    orders: Order[],
  ) {
    super(orders);
  }

  override async save(orders: readonly Order[]): Promise<void> {
    await this.file.appendFile(orders.map((order) => `${JSON.stringify(order)}\n`).join(''));
    await super.save(orders);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.file.close();
  }
}
