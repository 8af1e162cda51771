// Class decorators from npm, each of which replaces or alters the class in its own way.
import 'reflect-metadata';
import { Log, LogClass, setConfig } from 'class-logger';
import { BindAll } from 'lodash-decorators';
import { autoInjectable } from 'tsyringe';
import { OnlyInstantiableByContainer } from 'typescript-ioc';
import { InjectorHandler } from 'typescript-ioc/dist/container/injection-handler.js';
import { describe, expect, it } from 'vitest';
import { bind, Container, defineAspect, Inject, Injectable, intercept, PostConstruct, PreDestroy } from 'tenon-di';

@Injectable()
class Db {
  name = 'primary';
}
const Loud = defineAspect('Loud');
const parts = [bind('replica').toValue({ name: 'replica' }), intercept(Loud, [], (call) => `${call.proceed()}!`)];
const nothing = (): any => {};

const logged: string[] = [];
setConfig({ log: (line) => logged.push(line) });
// typescript-ioc lets other code call `new` only after this.
InjectorHandler.unblockInstantiation();

describe.each<[string, any]>([
  ['class-logger, which returns a Proxy', LogClass()],
  ['tsyringe, which returns a subclass', autoInjectable()],
  ['typescript-ioc, which returns a subclass', OnlyInstantiableByContainer],
  ['lodash-decorators, which redefines the methods', BindAll()],
])('a class under a decorator of %s', (_, Foreign) => {
  it.each([
    ['above', Foreign, nothing],
    ['below', nothing, Foreign],
  ])('keeps everything when that is %s @Injectable', async (_, Above, Below) => {
    const hooks: string[] = [];
    @Above
    @Injectable({ lifetime: 'singleton' })
    @Loud()
    @Below
    class Users {
      @Inject() field!: Db;
      constructor(@Inject('replica') readonly db: Db) {}
      @PostConstruct() open() {
        hooks.push('open');
      }
      @PreDestroy() close() {
        hooks.push('close');
      }
      where() {
        return `${this.db.name} ${this.field.name}`;
      }
    }
    const app = new Container(parts);
    expect([app.get(Users).where(), app.get(Users) === app.get(Users)]).toEqual(['replica primary!', true]);
    await app.dispose();
    expect(hooks).toEqual(['open', 'close']);
  });
});

it("leaves the other library's own work in place", () => {
  @LogClass()
  @Injectable()
  class Bell {
    @Log() ring() {}
  }
  logged.length = 0;
  new Container().get(Bell).ring();
  expect(logged.map((line) => /^Bell\.\w+/.exec(line)?.[0])).toEqual(['Bell.construct', 'Bell.ring', 'Bell.ring']);
});
