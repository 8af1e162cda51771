import { bind, byName, defineModule, named } from 'tenon-di';
import { Config } from '../config.js';
import { FileStore } from './file-store.js';
import { MemoryStore } from './memory-store.js';
import { Store } from './store.js';
import { UnitOfWork } from './unit-of-work.js';

/** Private: the rest of the shop sees one Store, and the store that is not chosen is never built. */
export const storage = defineModule(
  'storage',
  [
    bind(named(Store, 'memory')).toFactory([], () => new MemoryStore(), { lifetime: 'singleton' }),
    bind(named(Store, 'file')).toAsyncFactory([Config], ({ file }) => FileStore.open(file), { lifetime: 'singleton' }),
    bind(Store).toAsyncFactory(
      [byName(Store), Config],
      (stores, config) => {
        const chosen = stores.get(config.store);
        if (!chosen) throw new Error(`SHOP_STORE must be one of: ${[...stores.keys()].join(', ')}.`);
        return chosen.getAsync();
      },
      { lifetime: 'singleton', eager: true },
    ),
    UnitOfWork,
  ],
  { exports: [Store, UnitOfWork] },
);
