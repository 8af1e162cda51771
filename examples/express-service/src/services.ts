import { Commit, Inject, Injectable, PreDestroy, defineScope, token, type Provider } from 'tenon-di';
import { current } from 'tenon-di/ambient';

export const User = token<string>('User');
export const Http = defineScope('http', { user: User });

/** One for the whole application, yet each line names the user of the request that wrote it. */
@Injectable({ lifetime: 'singleton' })
export class Log {
  constructor(@Inject(current(User)) private readonly user: Provider<string>) {}

  write(message: string): void {
    console.log(`${this.user.get()}: ${message}`);
  }
}

@Injectable({ lifetime: 'singleton' })
export class Store {
  readonly rows: { user: string; text: string }[] = [];

  @PreDestroy()
  close(): void {
    console.log(`store closed with ${this.rows.length} notes`);
  }
}

/** The notes of the user who is asking. New ones reach the store only if the request succeeds. */
@Injectable({ lifetime: Http })
export class Notes {
  readonly #added: string[] = [];

  constructor(
    private readonly store: Store,
    private readonly log: Log,
    @Inject(User) private readonly user: string,
  ) {}

  add(text: string): void {
    this.#added.push(text);
  }

  @Commit()
  save(): void {
    for (const text of this.#added) {
      this.store.rows.push({ user: this.user, text });
      this.log.write('added a note');
    }
  }

  list(): string[] {
    return this.store.rows.filter((row) => row.user === this.user).map((row) => row.text);
  }
}
