// What counts as a method. The classes are kept as text, so that no compiler tidies them up or emits types for them.
import { runInThisContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { bind, Container, defineAspect, defineScope, fallback, Inject, intercept, PostConstruct } from 'tenon-di';
import { fault } from './support.js';

const classFrom = (source: string): any => runInThisContext(`(${source})`);
const shouting = (of: any, ...methods: string[]) => intercept({ of, methods }, [], (call) => `${call.proceed()}!`);

/** Does to `run` what an auto-bind decorator does. */
function autoBound(type: any) {
  const method = Object.getOwnPropertyDescriptor(type.prototype, 'run')?.value;
  Object.defineProperty(type.prototype, 'run', {
    configurable: true,
    get() {
      return method.bind(this);
    },
  });
  return type;
}

describe('a getter that another library has put on the prototype', () => {
  it.each([
    'run() { return "ran"; }',
    '"run"() { return "ran"; }',
    'static run() {} run() { return "ran"; } static other() {}',
  ])('is a method where the class says %s', (members) => {
    const Job = autoBound(classFrom(`class Job { ${members} }`));
    expect(new Container([Job, shouting(Job, 'run')]).get<any>(Job).run()).toBe('ran!');
  });

  it.each([
    'class Job { static run() {} }',
    'class Job { set run(value) {} }',
    'class Job { run = 1; }',
    'class Job { "r\'un"() {} }',
    'function Job() { function run() {} }',
  ])('is no method in %s', (source) => {
    expect(fault(() => shouting(autoBound(classFrom(source)), 'run'))).toBe('INVALID_ARGUMENT');
  });

  it('is no method if it was written as a getter, even in the place of one', () => {
    const Job = classFrom('class Job { run() {} }');
    Object.defineProperties(Job.prototype, Object.getOwnPropertyDescriptors(classFrom('{ get run() { return 1; } }')));
    expect(fault(() => shouting(Job, 'run'))).toBe('INVALID_ARGUMENT');
  });

  it('is no method on a prototype that belongs to no class', () => {
    const Job = classFrom('function Job() {}');
    Job.prototype = {};
    expect(fault(() => shouting(autoBound(Job), 'run'))).toBe('INVALID_ARGUMENT');
  });
});

it('does not take data on the prototype for a method', () => {
  const Job = classFrom('class Job {}');
  Job.prototype.retries = 3;
  expect(fault(() => shouting(Job, 'retries'))).toBe('INVALID_ARGUMENT');
});

describe('a decorator above one that has made the method a getter', () => {
  it('is on a method while the prototype still has that method', () => {
    const Job = classFrom('class Job { run() { this.ran = true; } }');
    (PostConstruct() as any)(Job.prototype, 'run', { get: () => Job.prototype.run });
    expect(new Container([Job]).get<any>(Job).ran).toBe(true);
  });

  it('is on a method if the compiler has emitted a return type for it', () => {
    const Job = autoBound(classFrom('class Job { run(given) { this.given = given; } }'));
    Reflect.defineMetadata('design:returntype', undefined, Job.prototype, 'run');
    (Inject({ deps: ['port'] }) as any)(Job.prototype, 'run', Object.getOwnPropertyDescriptor(Job.prototype, 'run'));
    expect(new Container([Job, bind('port').toValue(80)]).get<any>(Job).given).toBe(80);
  });

  it('is refused if the prototype has data there', () => {
    const Job = classFrom('class Job {}');
    Job.prototype.run = 1;
    expect(fault(() => (PostConstruct() as any)(Job.prototype, 'run', { get: () => 1 }))).toBe('INVALID_ARGUMENT');
  });
});

it('refuses a hook or a mark on a standard getter', () => {
  const context = { kind: 'getter', name: 'size', metadata: {} };
  for (const decorator of [PostConstruct(), defineAspect('Logged')(), Inject()] as any[]) {
    expect(fault(() => decorator(() => 1, context))).toBe('INVALID_ARGUMENT');
  }
});

it('keeps the members that were decorated before and after a wrapper claimed the prototype', () => {
  const Job = classFrom('class Job {}');
  (Inject('host') as any)(Job.prototype, 'host');
  const Wrapper = classFrom('function Wrapper() {}');
  Wrapper.prototype = Job.prototype;
  Job.prototype.constructor = Wrapper;
  (Inject('port') as any)(Job.prototype, 'port');
  const app = new Container([Wrapper, bind('host').toValue('db'), bind('port').toValue(80)]);
  expect({ ...app.get<any>(Wrapper) }).toEqual({ host: 'db', port: 80 });
});

describe('an object that belongs to someone else', () => {
  const Job = classFrom('class Job { run() { return "ran"; } }');
  const Request = defineScope('request', { job: 'job' });

  it('is left as it is, when a fallback gives it', () => {
    const job = new Job();
    const app = new Container([shouting(Job, 'run'), fallback({ has: (key) => key === 'job', get: () => job })]);
    expect([app.get<any>('job').run(), job.run()]).toEqual(['ran!', 'ran']);
  });

  it("gets this container's interceptors in place of another's, as an input or a child's value", () => {
    const asking = intercept({ of: Job, methods: ['run'] }, [], (call) => `${call.proceed()}?`);
    const job = new Container([Job, asking]).get<any>(Job);
    const app = new Container([Request, shouting(Job, 'run')]);
    const holders = [app.createScope(Request, { job }), app.createChild([bind('job').toValue(job)])];
    expect([...holders.map((each) => each.get<any>('job').run()), job.run()]).toEqual(['ran!', 'ran!', 'ran?']);
  });
});
