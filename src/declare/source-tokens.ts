// Splits the text of a function or class into tokens, and nests them by their brackets. The engine has parsed that text
// already, so all that matters here is to take no bracket in a string, a comment or a regular expression for code.

/** A word, a string literal, a punctuator, or a pair of brackets with all that is inside. */
export type SourceToken = string | Group;

/** An opening bracket, and then the tokens up to its partner. */
export type Group = SourceToken[];

const TOKEN = /\/\/.*|\/\*[^]*?\*\/|(["'])(\\[^]|[^])*?\1|[\w$#\\\x80-\uffff]+|=>|\+\+|--|\.{3}|\S/g;
const REST_OF_REGEXP = /(\\.|\[(\\.|.)*?]|.)*?\/\w*/y;
const TEMPLATE_TEXT = /(\\[^]|[^])*?(`|\$\{)/y;

/** After one of these, a slash starts a regular expression and not a division. */
const BEFORE_REGEXP = /^([^\w$`\x80-\uffff]|=>|\.{3}|return|case|else|typeof|await|yield|throw|void|of|in|do)$/;

export const isGroup = (token: SourceToken | undefined): token is Group => Array.isArray(token);

/** Whether a function's parameters start at `index`, with its body after them. */
export const startsFunction = (tokens: Group, index: number): boolean =>
  isGroup(tokens[index]) && tokens[index][0] === '(' && tokens[index + 1]?.[0] === '{';

/** Whether a slash after these tokens starts a regular expression. After brackets, only a new statement can be one. */
function startsRegExp(before: Group): boolean {
  const last = before.at(-1)!;
  return isGroup(last) ? last[0] === '{' || /^(if|for|while)$/.test(before.at(-2) as string) : BEFORE_REGEXP.test(last);
}

/** The text as it was written, even if the class has a static `toString`. */
export const sourceOf = (code: object): string => Function.prototype.toString.call(code);

/** The tokens of `source`, without its comments and the text of its templates and regular expressions. */
export function tokenize(source: string): Group {
  let position = 0;
  const take = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = position;
    const text = pattern.exec(source)?.[0];
    if (text) position = pattern.lastIndex;
    return text;
  };
  const readInto = (group: Group): Group => {
    for (let token; (token = take(TOKEN)) && !')]}'.includes(token);) {
      if (token === '/' && startsRegExp(group)) take(REST_OF_REGEXP);
      if (token === '`') while (take(TEMPLATE_TEXT)?.endsWith('{')) group.push(readInto(['(']));
      if (!/^\/[/*]/.test(token)) group.push('([{'.includes(token) ? readInto([token]) : token);
    }
    return group;
  };
  return readInto([]);
}
