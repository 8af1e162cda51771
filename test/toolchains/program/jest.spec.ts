import { writeFileSync } from 'node:fs';
import { expect, jest, test } from '@jest/globals';
import { isolate } from 'tenon-di/testing';
import { Inject, Injectable } from 'tenon-di';
import { observeClasses } from './classes';
import { observe } from './conformance.js';
import * as services from './legacy';

test('the conformance program runs', async () => {
  const seen = await observe({ ...services, observeClasses });
  expect(seen.log).toEqual(['opened', 'closed']);
  // The runner judges the rest, as it does for every toolchain.
  writeFileSync('seen.json', JSON.stringify(seen));
});

class Mailer {
  send(_address: string): boolean {
    throw new Error('The real mailer was called.');
  }
}

@Injectable({ deps: [Mailer] })
class Signup {
  @Inject(services.Db) db!: services.Db;
  constructor(private mailer: Mailer) {}

  join(address: string) {
    this.db.close();
    return this.mailer.send(address);
  }
}

test("isolate makes its mocks with Jest's own function", () => {
  const { unit, mockOf } = isolate(Signup, { fn: jest.fn });
  mockOf(Mailer).send.mockReturnValue(true);
  jest.spyOn(mockOf(Mailer), 'send');

  expect(unit.join('ada@example.com')).toBe(true);
  expect(mockOf(Mailer).send).toHaveBeenCalledWith('ada@example.com');
  expect(mockOf(services.Db).close).toHaveBeenCalledTimes(1);
});
