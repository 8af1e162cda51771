import { mock as nodeMock } from 'node:test';
import { inspect } from 'node:util';
import autobind from 'autobind-decorator';
import { bind, factory, token, type Key } from 'tenon-di';
import { isolate } from 'tenon-di/testing';
import { describe, expect, test, vi } from 'vitest';

class Base {
  inherited() {
    throw new Error('real');
  }
}
class Service extends Base {
  #secret = 1;
  arrow = () => this.#secret;
  get size(): number {
    throw new Error('real');
  }
  set size(_size) {
    throw new Error('real');
  }
  then() {}
  toJSON() {}
}
class Rows {
  *[Symbol.iterator]() {}
  async *[Symbol.asyncIterator]() {}
}
class Plain {}
const Token = token<any>('Token');

const runners = [
  {
    name: 'vitest',
    fn: vi.fn as () => unknown,
    stub: (mock: any, result: unknown) => mock.mockReturnValue(result),
    calls: (mock: any) => mock.mock.calls,
  },
  {
    name: 'node:test',
    fn: () => nodeMock.fn(),
    stub: (mock: any, result: unknown) => mock.mock.mockImplementation(() => result),
    calls: (mock: any) => mock.mock.calls.map((call: any) => call.arguments),
  },
];

describe.each(runners)('with the mock functions of $name', ({ fn, stub, calls }) => {
  function mockOf(dep: any): any {
    class Unit {}
    return isolate(Unit, { fn, real: [bind(Unit).toSelf({ deps: [dep] as any })] }).mockOf(dep);
  }
  const both: [string, Key][] = [
    ['a class', Service],
    ['a token', Token],
  ];

  describe.each(both)('the mock of %s', (_what, key) => {
    test.each(['anything', 'inherited', 'arrow', 'size', 'call', 'apply', 'bind', 'name', 'length'])(
      'has a mock function for %s',
      (name) => {
        const mock = mockOf(key);
        stub(mock[name], 7);
        expect(mock[name]('a', 1)).toBe(7);
        expect(calls(mock[name])).toEqual([['a', 1]]);
        expect(calls(mock.other)).toEqual([]);
      },
    );

    test('is not thenable', async () => {
      const mock = mockOf(key);
      expect(mock.then).toBeUndefined();
      expect(await Promise.resolve(mock)).toBe(mock);
    });

    test.each(['size', 'name', 'fresh'])('takes data for %s, and forgets it on delete', (name) => {
      const mock = mockOf(key);
      const before = mock[name];
      mock[name] = undefined;
      expect(mock[name]).toBeUndefined();
      mock[name] = 80;
      expect({ ...mock }[name]).toBe(80);
      delete mock[name];
      expect(calls(mock[name])).toEqual([]);
      expect(mock[name]).not.toBe(before);
    });

    test.each(['next', 'name'])('takes a getter for %s', (name) => {
      const mock = mockOf(key);
      let count = 0;
      mock[name]();
      Object.defineProperty(mock, name, { get: () => ++count });
      expect([mock[name], mock[name]]).toEqual([1, 2]);
    });

    test('still works when the class under test freezes it', () => {
      const mock = Object.freeze(mockOf(key));
      stub(mock.send, 7);
      expect(mock.send()).toBe(7);
    });

    test('equals itself only', () => {
      const [one, other] = [mockOf(key), mockOf(key)];
      expect([one]).toEqual([one]);
      expect([one]).not.toEqual([other]);
      expect([1]).not.toEqual([one]);
    });

    test('can be printed, and says what it is in a string', () => {
      const mock = mockOf(key);
      expect(`${mock}`).toBe(key === Token ? '[mock Token]' : '[mock Service]');
      expect(() => inspect(mock)).not.toThrow();
      expect(() => expect(mock).toBe(1)).toThrow(/to be 1/);
    });
  });

  test('the mock of a class is an instance of it, with the probed names that it declares', () => {
    const [service, plain] = [mockOf(Service), mockOf(Plain)];
    expect([service instanceof Base, service.constructor, typeof service]).toEqual([true, Service, 'object']);
    expect(calls(service.toJSON)).toEqual([]);
    for (const name of [Symbol.iterator, Symbol.dispose, 'toJSON', 'asymmetricMatch', '$$typeof', 'nodeType']) {
      expect(plain[name]).toBeUndefined();
    }
    expect(plain.hasOwnProperty).toBe(Object.prototype.hasOwnProperty);
    expect(inspect(plain)).toContain("[Symbol(mock)]: 'Plain'");
  });

  test('the mock of an iterable class is empty until it is stubbed, so it can be compared', async () => {
    const rows = mockOf(Rows);
    expect([...rows]).toEqual([]);
    expect(await rows[Symbol.asyncIterator]().next()).toMatchObject({ done: true });
    expect([rows]).toEqual([rows]);
    expect([rows]).not.toEqual([mockOf(Plain)]);
    stub(rows[Symbol.iterator], [1, 2].values());
    expect([...rows]).toEqual([1, 2]);
  });

  test('the mock of a token is a mock function itself', () => {
    const now = mockOf(Token);
    stub(now, 5);
    expect(now('utc')).toBe(5);
    expect(calls(now)).toEqual([['utc']]);
  });

  test('the mock of a factory records its calls, and can be stubbed', () => {
    const make = mockOf(factory(Plain));
    expect(make('a')).toBeInstanceOf(Plain);
    stub(make, null);
    expect(make('b')).toBeNull();
    expect(calls(make)).toEqual([['a'], ['b']]);
  });
});

test("vitest's matchers accept the mock of a token", () => {
  class Unit {
    constructor(readonly log: (line: string) => void) {}
  }
  const { unit, mockOf } = isolate(Unit, { fn: vi.fn, real: [bind(Unit).toSelf({ deps: [Token] })] });
  unit.log('a');
  expect(mockOf(Token)).toHaveBeenCalledExactlyOnceWith('a');
  expect(() => expect(mockOf(Token)).toHaveBeenCalledWith('b')).toThrow(/to be called with/);
});

describe.each([
  { name: 'vi.spyOn', fn: vi.fn as () => unknown, spyOn: (object: any, name: string) => vi.spyOn(object, name) as any },
  { name: 'mock.method', fn: () => nodeMock.fn(), spyOn: (object: any, name: string) => nodeMock.method(object, name) },
])('a mock that $name has spied on', ({ fn, spyOn }) => {
  class Mailer extends Service {
    @autobind bound() {
      throw new Error('real');
    }
    get [Symbol.toStringTag]() {
      throw new Error('real');
    }
  }
  class Unit {}
  const mailer = (): any => isolate(Unit, { fn, real: [bind(Unit).toSelf({ deps: [Mailer] as any })] }).mockOf(Mailer);

  test.each(['inherited', 'bound', 'arrow'])(
    'records a call of %s and runs no real code, also once restored',
    (name) => {
      const mock = mailer();
      const spy = spyOn(mock, name);
      expect(mock[name]('a')).toBeUndefined();
      expect(spy.mock.calls).toHaveLength(1);
      vi.restoreAllMocks();
      nodeMock.restoreAll();
      expect(mock[name]()).toBeUndefined();
    },
  );

  test('runs no real getter or setter, whether it is spied on or printed', () => {
    const mock = mailer();
    const setter = vi.spyOn(mock, 'size', 'set');
    const getter = nodeMock.getter(mock, 'size');
    const { size } = mock;
    mock.size = size;
    expect([getter.mock.callCount(), setter.mock.calls.length]).toEqual([1, 1]);
    expect(inspect(mock)).toContain('Mailer');
  });
});
