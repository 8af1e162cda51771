import { Inject, Injectable, bind, lazy, token, type Lazy } from 'tenon-di';
import { isolate } from 'tenon-di/testing';
import { expect, test, vi } from 'vitest';

interface Mailer {
  send(to: string, subject: string): Promise<void>;
}
const Mailer = token<Mailer>('Mailer');
const Subject = token<string>('Subject');

@Injectable({ lifetime: 'singleton' })
class Users {
  constructor() {
    throw new Error('This would open a database.');
  }
  async exists(_email: string) {
    return false;
  }
}

@Injectable({ lifetime: 'scoped' })
class Signup {
  @Inject(Subject) subject!: string;

  constructor(
    private readonly users: Users,
    @Inject(lazy(Mailer)) private readonly mailer: Lazy<Mailer>,
  ) {}

  async register(email: string) {
    if (await this.users.exists(email)) return 'taken';
    await this.mailer.get().send(email, this.subject);
    return 'welcome';
  }
}

test('a unit test gets the class with every dependency mocked, and builds none of them', async () => {
  const { unit, mockOf } = isolate(Signup, { fn: vi.fn });
  mockOf(Users).exists.mockResolvedValue(true);

  expect(await unit.register('ann@example.com')).toBe('taken');
  expect(mockOf(Users).exists).toHaveBeenCalledExactlyOnceWith('ann@example.com');
  expect(mockOf(Mailer).send).not.toHaveBeenCalled();
});

test('a unit test keeps a chosen binding real', async () => {
  const { unit, mockOf } = isolate(Signup, { fn: vi.fn, real: [bind(Subject).toValue('Hello')] });

  expect(await unit.register('bo@example.com')).toBe('welcome');
  expect(mockOf(Mailer).send).toHaveBeenCalledExactlyOnceWith('bo@example.com', 'Hello');
});
