// What the core makes of the places and types that the build plugin writes down.
import { describe, expect, it } from 'vitest';
import { all, bind, bindEach, Container, contribute, Injectable, Name, named, value } from 'tenon-di';
import { at, describe as written } from 'tenon-di/emitted';
import { failure, service } from './support.js';

/** An @Injectable class that keeps its argument, as the plugin describes it. */
function declared(place: string | undefined, parameter: unknown): any {
  class Subject {
    constructor(readonly got: unknown) {}
  }
  written(place, () => [parameter])(Subject);
  Injectable()(Subject);
  return Subject;
}

describe('an optional parameter', () => {
  const Step = service('Step');
  const optionally = (key: unknown) => declared(undefined, { key, otherwise: null });
  const got = (Subject: any, ...parts: any[]) => new Container(parts).get<any>(Subject).got;

  it('gets its service if that is bound, and otherwise what its type allows', () => {
    expect([got(optionally(() => Step)), got(optionally(() => 'unbound'))]).toEqual([new Step(), null]);
  });

  it('gets a list only if that has members', () => {
    const Subject = optionally([all, () => 'steps']);
    const lists = [got(Subject), got(Subject, contribute('steps').toValue(1)), got(Subject, bind('steps').toValue(2))];
    expect(lists).toEqual([null, [1], [2]]);
  });

  it('gets the name in a family, and does without it elsewhere', () => {
    const Subject = optionally(() => Name);
    expect([got(named(Subject, 'a'), bindEach(Subject).toSelf()), got(Subject)]).toEqual(['a', null]);
  });
});

describe('the place of a service', () => {
  const Orders = declared('orders.ts:3', { key: () => 'db' });

  it('is that of its class, unless its binding says how it is made', () => {
    const app = new Container([
      at('app.ts:1', bind(Orders).toSelf()),
      at('app.ts:2', bind('own deps').toClass(Orders, { deps: [value(1)] })),
      at('app.ts:3', bind('alias').toClass(Orders)),
      at('app.ts:4', bind('db').toValue(1)),
      bind('nowhere').toValue(1),
    ]);
    const { nodes, problems } = app.graph();
    expect(nodes.map(({ name, place }) => [name, place])).toEqual([
      ['Subject', 'orders.ts:3'],
      ['own deps', 'app.ts:2'],
      ['alias', 'app.ts:3'],
      ['db', 'app.ts:4'],
      ['nowhere', undefined],
    ]);
    expect(problems).toEqual([]);
  });

  it('is in the path of an error', () => {
    expect(failure(() => new Container().get(Orders)).message).toContain('orders.ts:3');
  });

  it('is given for both of two bindings that clash', () => {
    const { message } = failure(() => new Container([Orders, at('app.ts:9', bind(Orders).toSelf())]));
    expect(message).toMatch(/orders\.ts:3.*app\.ts:9/);
  });

  it("is a child's own, although another child has the same bindings", () => {
    const app = new Container();
    const placeIn = (place: string) => app.createChild([at(place, bind('db').toValue(1))]).graph().nodes[0].place;
    expect(['a.ts:1', 'b.ts:2'].map(placeIn)).toEqual(['a.ts:1', 'b.ts:2']);
  });
});
