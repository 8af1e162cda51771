// Controls, line breaks, lone surrogates, the two code points that XML forbids, and marks that reorder text.
const unprintable = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;

/** Spells out, as `\u000a`, each character that would break a line, an SVG file or a terminal. */
export function printable(text: string): string {
  return text.replace(unprintable, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
