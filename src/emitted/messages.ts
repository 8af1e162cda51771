// Messages about a parameter whose written type gives no key.
import type { Complaint } from '../errors/raise.js';
import { CopiesInDoubt } from './hand-over.js';

/** What the plugin records of a parameter that may need a message. */
export interface ParameterFacts {
  readonly name?: string;
  /** The type, as it is written. */
  readonly type?: string;
  readonly place?: string;
  /** The interface or alias that lacks a token, and the file that declares it. */
  readonly token?: string;
  readonly tokenIn?: string;
  /** Where to import `token` from, if the file that would hold the token has not done so. */
  readonly tokenFrom?: string;
  /** The file that declares the key, if it could not be imported. */
  readonly unloaded?: string;
}

function undescribed(owner: string, position: string, { place }: ParameterFacts, fix: string): Complaint {
  const what = `Nothing says what to inject into ${position} of ${owner}${place ? `, at ${place}` : '.'}`;
  return { code: 'MISSING_METADATA', what, fix };
}

const tokenLine = (name: string): string => `export const ${name} = token<${name}>('${name}');`;

function adviceFor({ name = 'setting', type, token, tokenIn, tokenFrom }: ParameterFacts): string {
  if (!type) return 'It has no type. Give it one that is a key, or a default value.';
  const why = `Its type, ${type}, has no key at run time.`;
  const [, handle, item] = /^(Lazy|Provider|Owned)<([\w.]+)>\[\]$/.exec(type) ?? [];
  if (handle) return `${why} Put the list inside the handle:\n\n  ${handle}<${item}[]>`;
  const start = tokenFrom ? `import { token } from '${tokenFrom}'; ` : '';
  if (token) {
    return `${why} Add this line beside ${token}${tokenIn ? ` in ${tokenIn}` : ''}, and bind the token:\n\n  ${start}${tokenLine(token)}`;
  }
  let alias = name.replace(/^[_$]*(.)/, (_, first: string) => first.toUpperCase());
  if (type.split(/\W+/).includes(alias)) alias = `App${alias}`;
  return (
    `${why} Name a key with @Inject(key) or deps. Or add this line, change the type to ${alias}, and bind the token:\n\n` +
    `  ${start}export type ${alias} = ${type}; ${tokenLine(alias)}`
  );
}

const loadIt = ({ type, unloaded }: ParameterFacts): string =>
  `Its type, ${type}, comes from a file that needs this one to load first, so the plugin cannot import it.\n` +
  `Import ${unloaded} where the container is made. That file must mention tenon-di, if only in a comment.\n` +
  'If the program is bundled, the same build must hold both files.';

const loadItOnce = ({ type, unloaded }: ParameterFacts): string =>
  `Its type, ${type}, comes from ${unloaded}, which hands the key over as it loads. One of the two files has been\n` +
  'loaded more than once in this process, and nothing shows which copies belong together.\n' +
  'Make each copy of the program a bundle, or load both files each time and one copy after the other.\n' +
  'After a hot reload, restart the process.';

/** A required parameter whose type is no class and has no token. */
export const noKey = (owner: string, position: string, facts: ParameterFacts): Complaint =>
  undescribed(owner, position, facts, facts.unloaded ? loadIt(facts) : adviceFor(facts));

/** A parameter whose key could not be read. */
export function notLoaded(owner: string, position: string, facts: ParameterFacts, cause: unknown): Complaint {
  const tooEarly =
    'Its key is not defined yet: it is declared further down, or its file is still loading or is mocked without it.\n' +
    'Use the container after the declaration, or in a file that the others do not import.';
  const fix = cause instanceof CopiesInDoubt ? loadItOnce(facts) : facts.unloaded ? loadIt(facts) : tooEarly;
  return { ...undescribed(owner, position, facts, fix), details: { cause } };
}
