/** The status and body that answer an error. Refusals, and the errors of body parsers, carry a status of their own. */
export function answerFor(error: unknown): [status: number, body: { error: string }] {
  const { status, statusCode, message, cause } = error as Error & { status?: number; statusCode?: number };
  const own = status ?? statusCode ?? 500;
  if (own < 500) return [own, { error: message }];
  console.error(`A request failed: ${cause instanceof Error ? cause.message : message}`);
  return [500, { error: 'Something went wrong.' }];
}
