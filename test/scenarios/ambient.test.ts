import { Container, Inject, Injectable, defineScope, token, type Provider } from 'tenon-di';
import { current, currentScope, runInScope } from 'tenon-di/ambient';
import { expect, test } from 'vitest';
import { failure } from '../support/failure.js';

const User = token<string>('User');
const Http = defineScope('http', { user: User });

@Injectable({ lifetime: 'scoped' })
class Audit {
  readonly lines: string[] = [];
  constructor(@Inject(User) private readonly user: string) {}
  record(what: string) {
    this.lines.push(`${this.user} ${what}`);
  }
}

test("static code reaches the current request's service, while requests overlap", async () => {
  class LegacyBilling {
    static async charge(amount: number) {
      await Promise.resolve();
      currentScope().get(Audit).record(`paid ${amount}`);
    }
  }
  const app = new Container([Http]);
  const requests = ['ann', 'bo'].map((user) => app.createScope(Http, { user }));

  await Promise.all(requests.map((request, i) => runInScope(request, () => LegacyBilling.charge(i + 1))));

  expect(requests.map((request) => request.get(Audit).lines)).toEqual([['ann paid 1'], ['bo paid 2']]);
  await expect(LegacyBilling.charge(3)).rejects.toMatchObject({ code: 'NO_SCOPE' });
});

test("a singleton reaches the current request's service, and keeps none", () => {
  @Injectable({ lifetime: 'singleton' })
  class Billing {
    constructor(@Inject(current(Audit)) private readonly audit: Provider<Audit>) {}
    charge(amount: number) {
      this.audit.get().record(`paid ${amount}`);
    }
  }
  const app = new Container([Http]);
  app.verify(Billing);
  const requests = ['ann', 'bo'].map((user) => app.createScope(Http, { user }));

  requests.forEach((request, i) => runInScope(request, () => request.get(Billing).charge(i + 1)));

  expect(requests.map((request) => request.get(Audit).lines)).toEqual([['ann paid 1'], ['bo paid 2']]);
  expect(failure(() => app.get(Billing).charge(3)).code).toBe('NO_SCOPE');
});
