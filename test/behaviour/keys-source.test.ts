// The rules that read a constructor's text. The classes are kept as text, so that no compiler tidies them up.
import { runInThisContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { Container, Injectable, value } from 'tenon-di';
import { fault } from './support.js';

class Base {
  constructor(readonly got: unknown) {}
}
Injectable({ deps: [value('injected')] })(Base);

/** A subclass of Base, and the arguments that the container gives it. */
function build(source: string, types?: unknown[]) {
  const Subject = runInThisContext(`(Base) => ${source}`)(Base);
  if (!source.startsWith('class')) Object.setPrototypeOf(Subject, Base);
  if (types) Reflect.defineMetadata('design:paramtypes', types, Subject);
  const Watched = new Proxy(Subject, { construct: (_, args) => ({ args }) });
  return new Container([Watched]).get<any>(Watched).args;
}
const subclass = (members: string) => `class Subject extends Base { ${members} }`;

describe('a subclass whose parameters all have defaults', () => {
  it.each([
    'constructor(sent = []) { super(1); this.sent = sent; }',
    'constructor(e=[]){super(1),this.sent=e}',
    'constructor(a = 1, b = 2,) { super(1) }',
    'constructor({ size, other: [first] } = {}) { super(1); }',
    'constructor(db = 1) { super({ db: 2 }); }',
    'constructor(db = 1) { super(globalThis.db, globalThis?.db); }',
    'constructor(db = 1) { super("db", `db`, /db/ /* db */); // db\n }',
    'constructor(e=1){super(e=>e.x,(t,e)=>e,function(e){return e},{m(e){return e}})}',
    'constructor(size = 1) { if (size < 0) throw new Error(); const db = new Map(); super(db); }',
    'constructor(e=1){const t=e+1,n=new Map;super(n),this.t=t}',
    'constructor(fast = true) { if (fast) { super(1); } else { super(2); } }',
    'constructor(sent = [])\n{\n super(1)\n this.sent = sent\n }',
    'constructor(/* (none) */ sent = []) { super(1); }',
    '"constructor"(sent = []) { super(1); }',
    'first() { return /[})\'"/]/.test(`}${`{`}\\``) / 2; } // constructor(db) {\n constructor(sent = []) { super(1); }',
    'inner = class extends Base { constructor(db = 1) { super(db); } }; constructor(db = 1) { super(1); }',
    'constructor /* no dependencies */ (sent = []) { super(1); }',
    'constructor(size = 1) { const own = new Map([[1, size]]); super(new Map()); this.own = own; }',
    'constructor(a = 1) { var __super = (...args) => { super(...args); this.a = a; }; if (a) __super(1); else __super(2); }',
    'constructor(e=1){var s=(...e)=>(super(...e),this.x=1,this);e?s(1):s(2)}',
    'constructor(g=1,i=2){super(/a/g,/b/i)}',
    'first(a) { switch (true) { case /[(]/.test(a): return "" + /\\{/; } } constructor(sent = []) { super(1); }',
    'first(a) { if (a) /\\(/.test(a); {} /"/.test(a); [.../\\[/.exec(a)]; } constructor(sent = []) { super(1); }',
    'first(a) { return [a++ / (2 / a), (a) / (2 / a), `` / (2 / a), "a" / (2 / a)]; } constructor(a = 1) { super(1); }',
    '["other"](db = 1) { super.x(db); } [`a${1}`] = 1; static { } #b = 2; constructor(db = 1) { super(1); }',
    'static constructor(db) {} constructor(sent = []) { super(1); }',
    'static toString() { return ""; } constructor(größe = 1) { super(1); }',
    'constructor(db = 1) { super({ size: 1, db: 2 }); }',
    'constructor(Kind = Map) { super(new Map()); }',
    'reconstructor(db) {} constructors(db) {} constructor(sent = []) { super(1); }',
    'first(a) { {} /[(]/.test(a); } constructor(sent = []) { super(1); }',
    'first(a) { return [motif(a) / (2 / a), format(a) / (2 / a)]; } constructor(sent = []) { super(1); }',
  ])('keeps them in %s', (members) => {
    expect(build(subclass(members))).toEqual([]);
  });

  it.each([
    '',
    'other(size = 1) { return arguments; }',
    'constructor() { super(1); }',
    'constructor(db = 1) { super(db); }',
    'constructor(db = null) { super(db ?? 1); }',
    'constructor(size = 1, db = 2) { super({ db }); }',
    'constructor(db = 1) { super(true ? db : 2); }',
    'constructor(db = 1) { super(`${db}`); }',
    'constructor(db = 1) { super(() => db); }',
    'constructor(db = 1) { super(...[db]); }',
    'constructor(Kind = Map) { super(new Kind()); }',
    'constructor({ db } = {}) { super(db); }',
    'constructor($ = 1) { const chosen = $ ?? 2, kept = chosen; super(kept); }',
    'constructor(db = 1) { const options = {}; options.db = db; super(options); }',
    'constructor(db = 1) {\n const chosen = db\n super(chosen)\n }',
    'constructor(db = 1) { let chosen; if (db) { chosen = db; } super(chosen); }',
    'constructor(db = 1) { if (!db) { super(1); } else { super(db); } }',
    'constructor(db = 1) { super(arguments[0]); }',
    'constructor(db = 1) { var __super = (...args) => { super(...args); }; __super(db); }',
    'constructor(e=1){var s=(...t)=>(super(...t),this.x=1,this);e?s(e):s(2)}',
    'constructor(...args) { super(...args); }',
    'constructor(size = 1, ...rest) { super(1); }',
    'constructor(e=1){super(e=>1,e)}',
    'constructor(db = 1) { const call = (unused) => { super(db); }; call(); }',
    'constructor(db = 1) { const pick = (...unused) => { return db; }; const chosen = pick(); super(chosen); }',
  ])("takes its base's in %s", (members) => {
    expect(build(subclass(members))).toEqual(['injected']);
  });
});

describe('a subclass with emitted types of its own', () => {
  it('keeps a default that it passes to its base', () => {
    expect(build(subclass('constructor(db = 1) { super(db); }'), [Number])).toEqual([undefined]);
  });

  it('is given the class that its rest parameter names', () => {
    expect(build(subclass('constructor(...args) { super(...args); }'), [Base])).toEqual([new Base('injected')]);
  });
});

describe('down-levelled code', () => {
  const size = 'var size = arguments.length > 0 && arguments[0] !== undefined ? arguments[0] : 3;';

  it.each([
    `function Subject() { ${size} return _callSuper(this, Subject, [1]); }`,
    'function Subject(){return n(this,t,[1]).o={e:arguments.length>0&&void 0!==arguments[0]?arguments[0]:3}}',
    'function Subject(size) { if (size === void 0) { size = 3; } return _super.call(this, 1) || this; }',
    subclass(`constructor() { ${size} super(1); }`),
    subclass(
      'constructor(a = 1) { var b = arguments.length > 1 && arguments[1] !== void 0 ? arguments[1] : 3; super(1); }',
    ),
  ])("is refused rather than given its base's dependencies: %s", (source) => {
    expect(fault(() => build(source))).toMatch(/^MISSING_METADATA/);
  });

  it('inherits where it passes everything on', () => {
    const source = `function Subject() { var _this = _super.apply(this, arguments); _this.run = function () { ${size} }; }`;
    expect([build(source), build(source, [])]).toEqual([['injected'], ['injected']]);
  });

  it("inherits where it passes everything on through Babel's helper", () => {
    expect(build('function Subject() { return _callSuper(this, Subject, arguments); }', [])).toEqual(['injected']);
  });

  it('is refused where a required parameter follows a default, and only the text says so', () => {
    const required = 'var db = arguments.length > 1 ? arguments[1] : undefined;';
    expect(fault(() => build(`function Subject() { ${size} ${required} }`, [Number]))).toMatch(/^MISSING_METADATA/);
  });

  it('keeps a default, and never leaves a required parameter without an argument', () => {
    const required = 'var db = arguments.length > 1 ? arguments[1] : undefined;';
    expect(build(`function Subject() { ${size} }`, [Number])).toEqual([undefined]);
    expect(fault(() => build(`function Subject() { ${size} ${required} }`, [Number, Object]))).toMatch(/^MISSING_META/);
  });
});

it("refuses a required parameter that lies beyond what the subclass's base describes", () => {
  expect(fault(() => build(subclass('constructor(db = 1, name) { super(db); }')))).toMatch(/^MISSING_METADATA/);
});
