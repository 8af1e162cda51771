import { expect, it } from 'vitest';
import { bind, Container, defineAspect, intercept } from 'tenon-di';

it('finds the marks of a value whose constructor never ran, such as one that an ORM has hydrated', () => {
  const Loud = defineAspect('Loud');
  class User {
    @Loud() greet() {
      return 'hello';
    }
  }
  const app = new Container([
    bind(User).toValue(Object.create(User.prototype)),
    intercept(Loud, [], (call) => `${call.proceed()}!`),
  ]);
  expect(app.get(User).greet()).toBe('hello!');
});
