/* eslint-disable no-unused-private-class-members -- the container calls them */
import { describe, expect, it } from 'vitest';
import { bind, Container, defineAspect, Inject, Injectable, intercept, optional, PostConstruct } from 'tenon-di';
import { PreDestroy, token, value } from 'tenon-di';
import { fault, problems } from './support.js';

const Name = token<string>('Name');
const name = bind(Name).toValue('shop');

describe('members with standard decorators', () => {
  it('injects public, #private and accessor fields', () => {
    @Injectable()
    class Page {
      @Inject(Name) open = '';
      @Inject(Name) #hidden = '';
      @Inject(Name) accessor held = '';
      read() {
        return [this.open, this.#hidden, this.held];
      }
    }
    expect(new Container([name]).get(Page).read()).toEqual(['shop', 'shop', 'shop']);
  });

  it('knows an async #private hook before it builds anything', () => {
    let built = 0;
    @Injectable()
    class Page {
      id = built++;
      @PostConstruct() async #load() {}
    }
    expect(() => new Container().get(Page)).toThrow('asynchronously');
    expect(built).toBe(0);
  });

  it('keeps apart #private members of one name in a base and a subclass', () => {
    const log: string[] = [];
    class Base {
      @Inject(value('base')) #own = '';
      @PostConstruct() #ready() {
        log.push(this.#own);
      }
    }
    @Injectable()
    class Page extends Base {
      @Inject(value('page')) #own = '';
      @PostConstruct() #ready() {
        log.push(this.#own);
      }
    }
    new Container().get(Page);
    expect(log).toEqual(['base', 'page']);
  });

  it("leaves an optional field's initial value alone", () => {
    @Injectable()
    class Page {
      @Inject(optional(Name)) title: string | undefined = 'initial';
    }
    expect([new Container().get(Page).title, new Container([name]).get(Page).title]).toEqual(['initial', 'shop']);
  });

  it('follows the same order as with legacy decorators, also through an undecorated base', async () => {
    const log: string[] = [];
    class Base {
      @PreDestroy() baseClose() {
        log.push('base close');
      }
      @PostConstruct() baseReady() {
        log.push('base hook');
      }
      @Inject({ deps: [Name] }) baseMethod(title: string) {
        log.push(`base method ${title} ${Object.values(this)}`);
      }
      @Inject(value(1)) baseField = 0;
    }
    @Injectable({ lifetime: 'singleton' })
    class Page extends Base {
      @PreDestroy() close() {
        log.push('close');
      }
      @PostConstruct() ready() {
        log.push('hook');
      }
      @Inject() method() {
        log.push(`method ${Object.values(this)}`);
      }
      @Inject(value(2)) field = 0;
    }
    const app = new Container([name]);
    app.get(Page);
    await app.dispose();
    expect(log).toEqual(['base method shop 1,0', 'method 1,2', 'base hook', 'hook', 'close', 'base close']);
  });

  it('runs an overridden method once, decorated again or not', () => {
    const log: string[] = [];
    class Base {
      @Inject({ deps: [value('base')] }) set(from: string) {
        log.push(`base ${from}`);
      }
      @PostConstruct() ready() {
        log.push('base ready');
      }
    }
    @Injectable()
    class Page extends Base {
      @Inject({ deps: [value('page')] }) override set(from: string) {
        log.push(from);
      }
      override ready() {
        log.push('ready');
      }
    }
    new Container().get(Page);
    expect(log).toEqual(['page', 'ready']);
  });

  it("does not leak a class's members into its base, its sibling or the next class", () => {
    class Base {
      @Inject(value(1)) base = 0;
    }
    class Left extends Base {
      @Inject(value(2)) left = 0;
    }
    @Injectable()
    class Right extends Base {}
    @Injectable()
    class Next {}
    const app = new Container([Base, Left]);
    const shapes = [Left, Base, Right, Next].map((each) => ({ ...app.get(each) }));
    expect(shapes).toEqual([{ base: 1, left: 2 }, { base: 1 }, { base: 1 }, {}]);
  });

  it('knows the members before any instance exists', () => {
    @Injectable()
    class Page {
      @Inject(Name) title = '';
    }
    expect(problems(new Container([Page]))).toEqual(['MISSING_BINDING Page > Name']);
  });

  it('serves injectInto for a class with no class decorator', () => {
    class Page {
      @Inject(Name) title = '';
    }
    expect(new Container([name]).injectInto(new Page()).title).toBe('shop');
  });

  it('closes a cycle through fields', () => {
    @Injectable({ lifetime: 'singleton' })
    class Left {
      @Inject(() => Right) right: any;
    }
    @Injectable({ lifetime: 'singleton' })
    class Right {
      @Inject(Left) left: any;
    }
    const left = new Container().get(Left);
    expect(left.right.left).toBe(left);
  });

  it('is missing metadata for a field or a parameter that names no key', () => {
    @Injectable()
    class Field {
      @Inject() date?: Date;
    }
    @Injectable()
    class Method {
      @Inject() set(_date: Date) {}
    }
    expect(fault(() => new Container().get(Field))).toBe('MISSING_METADATA Field');
    expect(fault(() => new Container().get(Method))).toBe('MISSING_METADATA Method');
  });

  it('waits for an async @PostConstruct', async () => {
    @Injectable()
    class Page {
      loaded = false;
      @PostConstruct() async load() {
        await null;
        this.loaded = true;
      }
    }
    expect(fault(() => new Container().get(Page))).toBe('ASYNC_REQUIRED Page');
    expect((await new Container().getAsync(Page)).loaded).toBe(true);
  });

  it.each([
    () =>
      class {
        @Inject(Name) static title = '';
      },
    () =>
      class {
        @PostConstruct() static ready() {}
      },
    () =>
      class {
        @PreDestroy() close = () => {};
      },
  ])('refuses a static member, and a hook that is no method (%#)', (define) => {
    expect(fault(define)).toBe('INVALID_ARGUMENT');
  });
});

describe('aspects as standard decorators', () => {
  const Tagged = defineAspect<string>('Tagged');
  const tagging = intercept(Tagged, [], (call) => `${call.options}(${call.proceed()})`);

  it('mark a method or every method of a class', () => {
    @Injectable()
    class One {
      #text = 'one';
      @Tagged('method') marked() {
        return this.#text;
      }
      plain() {
        return this.marked();
      }
    }
    @Tagged('class')
    @Injectable()
    class Every {
      first() {
        return 'every';
      }
    }
    const app = new Container([tagging]);
    expect([app.get(One).plain(), app.get(Every).first()]).toEqual(['method(one)', 'class(every)']);
    expect(fault(() => new Container().get(One))).toBe('MISSING_INTERCEPTOR One');
  });

  it.each([
    () =>
      class {
        @Tagged('static') static run() {}
      },
    () =>
      class {
        @Tagged('field') run = () => {};
      },
    () =>
      class {
        @Tagged('private') #run() {}
        run = this.#run;
      },
    () =>
      class {
        @Tagged('getter') get run() {
          return 1;
        }
      },
  ])('refuse what cannot be intercepted (%#)', (define) => {
    expect(fault(define)).toBe('INVALID_ARGUMENT');
  });
});
