// What only the text of a constructor or method can tell: `length` stops counting at the first default value.
import { isGroup, sourceOf, startsFunction, tokenize, type Group } from './source-tokens.js';

export interface FunctionSource {
  /** The tokens of each parameter. */
  readonly parameters: readonly Group[];
  readonly body: Group;
  /** The body without spaces, closing brackets, or the blocks of the functions inside it. */
  readonly outline: string;
}

/** Few constructors have a default, a rest parameter or `arguments`. This spares the others from being tokenized. */
const WORTH_READING = /(constructor["']?\s*|^(?!class\b)[^(]*)(\/|\([^)]*[=/.])|arguments/;

/**
 * For older engines, Babel and SWC turn `(a = 1, b)` into `a = arguments.length > 0 && ...` and
 * `b = arguments.length > 1 ? arguments[1] : undefined`.
 */
const LOWERED_PARAMETER = /arguments\.length>(\d+)(&&|\?arguments\[\d+:(undefined|void0))/g;

const outlineOf = (group: Group): string =>
  group.map((token, i) => (!isGroup(token) ? token : startsFunction(group, i - 1) ? '' : outlineOf(token))).join('');

/** Reads a method, or the constructor of a class. Undefined if there is none, or if its `length` tells all. */
export function readFunction(code: object): FunctionSource | undefined {
  const source = sourceOf(code);
  if (!WORTH_READING.test(source)) return undefined;
  let tokens = tokenize(source);
  let start = tokens.length - 2;
  if (tokens[0] === 'class') {
    tokens = tokens.at(-1) as Group;
    start = tokens.findIndex(
      (_, i) =>
        startsFunction(tokens, i) &&
        /^["']?constructor["']?$/.test(tokens[i - 1] as string) &&
        tokens[i - 2] !== 'static',
    );
  }
  if (!startsFunction(tokens, start)) return undefined;

  const parameters: Group[] = [];
  (tokens[start] as Group).forEach((token, i, list) => {
    if (i === 1 || list[i - 1] === ',') parameters.push([]);
    if (token !== ',') parameters.at(-1)?.push(token);
  });
  const body = tokens[start + 1] as Group;
  const outline = outlineOf(body);
  for (const [, index, use] of outline.matchAll(LOWERED_PARAMETER)) parameters[+index!] ??= use === '&&' ? ['='] : [];
  return { parameters, body, outline };
}

export const hasDefault = (parameter: Group | undefined): boolean => !!parameter?.includes('=');

export const isRest = (parameter: Group): boolean => parameter[0] === '...';

/** How many arguments it takes to reach the last parameter that has no default. */
export const countRequired = (parameters: readonly Group[]): number =>
  parameters.reduce((count, parameter, i) => (hasDefault(parameter) || isRest(parameter) ? count : i + 1), 0);

/** Whether a compiler has moved the parameter into the body, so that it has no name to follow. */
export const isLowered = (parameter: Group): boolean => parameter[0] === '=';

const VARIABLE = /^(?!(new|const|let|var|if|void|null|undefined)$)[a-z_$\\\x80-\uffff]/i;

/** The variables that these tokens mention, without property names and the parameters of functions among them. */
function variablesIn(tokens: Group): string[] {
  let shadowed: Group = [];
  return tokens.flatMap((token, i) => {
    const [before, after] = [tokens[i - 1], tokens[i + 1]];
    if (token === ',') shadowed = [];
    // A minifier gives the parameters of an inner function the same letters as those of the constructor.
    if (after === '=>' || startsFunction(tokens, i)) shadowed = shadowed.concat(token);
    const isProperty = before === '.' || (after === ':' && (before === '{' || before === ','));
    const names = isGroup(token) ? variablesIn(token) : !isProperty && VARIABLE.test(token) ? [token] : [];
    return names.filter((name) => !shadowed.includes(name));
  });
}

/** Whether an argument of the constructor can reach `super(...)`: itself, or through a variable that it went into. */
export function reachesSuper({ parameters, body, outline }: FunctionSource): boolean {
  const carriers = parameters.flatMap((parameter) => variablesIn(parameter.slice(0, 2))).concat('arguments');
  const carries = (tokens: Group): boolean => variablesIn(tokens).some((name) => carriers.includes(name));
  const superNames: unknown[] = ['super'];
  const search = (group: Group): boolean => {
    let start = 0;
    return group.some((token, i) => {
      // To initialise fields, esbuild may move the call into an arrow: `var call = (...args) => { super(...args); ... }`.
      if (group[i - 1] === '=>' && token[1] === 'super' && group[i - 2]![1] === '...') {
        superNames.push(group[i - 4]);
        start = i + 1;
        return false;
      }
      if (isGroup(token)) return superNames.includes(group[i - 1]) ? carries(token) : search(token);
      if (token === ';' || token === ',' || token === 'super') {
        const statement = group.slice(start, (start = i));
        // The argument can have gone into any variable of the statement, but not into a class that it instantiates.
        if (carries(statement)) carriers.push(...variablesIn(statement.filter((_, at) => statement[at - 1] !== 'new')));
      }
      return false;
    });
  };
  // Code for old engines has `_super.apply(this, arguments)` in place of the call.
  return /\(this,(\w+,)?arguments(?![.[])/.test(outline) || search(body);
}
