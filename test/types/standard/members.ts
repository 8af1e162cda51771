import { Inject, Injectable, lazy, PostConstruct, type Lazy } from 'tenon-di';
import { Db, Port, Url } from '../cast.js';

@Injectable()
export class Members {
  @Inject(Url) #url = '';
  @Inject(Port) accessor port = 0;
  // @ts-expect-error `Mismatch<string, number>`
  @Inject(Url) #wrong = 0;
  // @ts-expect-error `Mismatch<Db, number>`
  @Inject(Db) accessor alsoWrong = 0;
  @PostConstruct() #ready(): void {}
  read() {
    return [this.#url, this.#wrong, this.#ready];
  }
}

// Two classes that refer to each other need no annotation beyond their parameters' types.
@Injectable({ deps: [lazy(() => Egg)] })
export class Hen {
  constructor(readonly egg: Lazy<Egg>) {}
}
@Injectable({ deps: [Hen] })
export class Egg {
  constructor(readonly hen: Hen) {}
}
