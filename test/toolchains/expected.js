import assert from 'node:assert/strict';

/**
 * Judges what the conformance program saw. `metadata` says whether the toolchain emits parameter types, and `codegen`
 * what becomes of code generation in its runtime.
 */
export function judge({ byTypeAlone, classes, ...seen }, { metadata, codegen = 'used' }) {
  assert.deepEqual(seen, {
    tooEarly: 'ASYNC_REQUIRED',
    url: 'db://shop',
    singleton: true,
    scoped: true,
    field: 'ada',
    inherited: true,
    cycle: true,
    receipt: 'TEA FOR ADA',
    outsideScope: 'NO_SCOPE',
    drawn: true,
    hot: { right: 5000, codegen },
    log: ['opened', 'closed'],
  });

  if (classes !== 'no decorator syntax') judgeClasses(classes, { metadata });

  if (metadata) return assert.deepEqual(byTypeAlone, { result: true });
  assert.equal(byTypeAlone.code, 'MISSING_METADATA', `expected a refusal, saw ${JSON.stringify(byTypeAlone)}`);
  assert.match(byTypeAlone.message, /emitDecoratorMetadata/, 'the message must name the likely cause');
  assert.match(byTypeAlone.message, /deps: \[/, 'the message must name the fix');
}

/** Judges the ordinary classes. Where parameters were `lowered` for old engines, a refusal will do for those. */
export function judgeClasses({ showsResults, ...seen }, { metadata, lowered }) {
  const whole = 'primary,primary,1,refused,true';
  const orRefusal = (name, value) => ({
    [name]: lowered && /^MISSING_(METADATA|BINDING)$/.test(seen[name]) ? seen[name] : value,
  });
  assert.deepEqual(seen, {
    below: [whole, whole, whole],
    above: [whole, whole],
    stacked: whole,
    subclassAbove: showsResults ? whole : 'MISSING_BINDING, advising the order',
    ownMarks: 'true,refused,refused',
    classMark: 'refused',
    getters: 'a getter,a getter,primary',
    ...orRefusal('defaults', 'default,3'),
    ...orRefusal('boundWins', metadata ? 'bound' : 'default'),
    required: 'MISSING_METADATA',
    ...orRefusal('ownDefaults', '[]'),
    ...orRefusal('reachingSuper', 'primary'),
    onlyFields: 'primary',
    ...orRefusal('passedOn', 'primary'),
    abstractBound: false,
    platformBases: true,
  });
}

export function judgeRequests(seen) {
  assert.deepEqual(seen, { answers: ['ada', 'bo'], disposed: ['ada', 'bo'] });
}
