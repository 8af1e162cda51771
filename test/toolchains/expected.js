import assert from 'node:assert/strict';

/**
 * Judges what the conformance program saw. `metadata` says whether the toolchain emits parameter types, and `codegen`
 * what becomes of code generation in its runtime.
 */
export function judge({ byTypeAlone, ...seen }, { metadata, codegen = 'used' }) {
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

  if (metadata) return assert.deepEqual(byTypeAlone, { result: true });
  assert.equal(byTypeAlone.code, 'MISSING_METADATA', `expected a refusal, saw ${JSON.stringify(byTypeAlone)}`);
  assert.match(byTypeAlone.message, /emitDecoratorMetadata/, 'the message must name the likely cause');
  assert.match(byTypeAlone.message, /deps: \[/, 'the message must name the fix');
}

export function judgeRequests(seen) {
  assert.deepEqual(seen, { answers: ['ada', 'bo'], disposed: ['ada', 'bo'] });
}
