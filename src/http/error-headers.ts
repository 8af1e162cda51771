/** Headers by their names in lower case. */
export type HeaderValues = Record<string, number | string | string[] | undefined>;

/** These say who may read a response and how it is traced, whatever it holds. A browser hides a 500 that lacks them. */
const POLICY = new RegExp(
  '^(access-control-.*|cross-origin-.*|.*-policy(-report-only)?|strict-transport-security|x-content-type-options|' +
    'x-frame-options|x-request-id|vary|connection)$',
);

/** Copies the lists too, since frameworks append to those in place. */
export function copyHeaders(headers: HeaderValues): HeaderValues {
  const copy: HeaderValues = {};
  for (const name in headers) {
    const value = headers[name];
    copy[name] = Array.isArray(value) ? [...value] : value;
  }
  return copy;
}

/**
 * The headers that an error response starts with after a failed commit: those from before the scope opened, and those
 * of policy. A location, a cookie or an ETag would tell the client of work that was not saved.
 */
export function headersForError(before: HeaderValues, current: HeaderValues): HeaderValues {
  return { ...before, ...Object.fromEntries(Object.entries(current).filter(([name]) => POLICY.test(name))) };
}

/** What Node's response and Fastify's reply have in common. */
export interface HeaderHolder {
  getHeaders(): HeaderValues;
  removeHeader(name: string): unknown;
}

/** Takes the headers of the success response off `holder`. */
export function resetHeaders(
  holder: HeaderHolder,
  before: HeaderValues,
  set: (name: string, value: number | string | string[]) => unknown,
): void {
  const current = holder.getHeaders();
  for (const name in current) holder.removeHeader(name);
  for (const [name, value] of Object.entries(headersForError(before, current))) {
    if (value !== undefined) set(name, value);
  }
}
