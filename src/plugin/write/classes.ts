// Describes each class to the container. For `@Injectable() class Orders { constructor(db: Db, log?: Log) {} }` that is
// one more decorator, below the others:
//
//   @describe("src/orders.ts:4", () => [Db, { key: () => Log, otherwise: undefined }])
import type { Class, Decorator } from 'oxc-parser';
import { NOTHING } from '../read/meaning.js';
import type { Scope } from '../read/scope.js';
import {
  callsOf,
  constructorOf,
  hasDeps,
  injectedMembers,
  isNamed,
  type OurName,
  type Slot,
} from '../read/signatures.js';
import type { Scoped } from '../read/survey.js';
import { dottedName, isTypeScript, PACKAGE } from '../read/syntax.js';
import { keysIn, orElse, type Wanted } from '../read/types.js';
import { cannotBeImported, keyCode, valueCode } from './keys.js';
import { quote, type SourceFile } from './source-file.js';

const isSurelyAKey = (key: Wanted): boolean => key.is === 'ours' || ('isClass' in key && key.isClass);

/** What the message needs if the key turns out to be missing, as properties of an `Annotated` in src/emitted. */
function factsForMessage(file: SourceFile, slot: Slot, wanted: Wanted): string[] {
  const keys = keysIn(wanted);
  const handedOver = keys.filter((key) => key.is === 'exported').find((key) => cannotBeImported(file, key));
  if (!handedOver && (keys.every(isSurelyAKey) || wanted.is === 'optional')) return [];
  const declared = keys.find((key) => key.is === 'nothing')?.declared;
  const facts = {
    name: slot.name,
    type: slot.type && file.textOf(slot.type).replace(/\s+/g, ' '),
    place: file.placeOf(slot.node.start),
    token: declared?.name,
    tokenIn: declared && file.nameOf(declared.outline.file),
    tokenFrom: (declared ?? file).outline.scope.names.has('token') ? undefined : PACKAGE,
    unloaded: handedOver && (file.nameOf(handedOver.site.outline.file) ?? 'the file that declares it'),
  };
  return Object.entries(facts).flatMap(([name, text]) => (text === undefined ? [] : `${name}: ${quote(text)}`));
}

function wantedBy(file: SourceFile, scope: Scope, { type, isOptional }: Slot): Wanted {
  const wanted = type ? file.types.read(file.siteOf(scope), type) : NOTHING;
  return isOptional ? orElse(wanted, undefined) : wanted;
}

function slotCode(file: SourceFile, scope: Scope, slot: Slot, ourName: OurName): string {
  if (isNamed(slot, ourName)) return 'null';
  const wanted = wantedBy(file, scope, slot);
  const facts = factsForMessage(file, slot, wanted);
  // Compiling a function for each class would be most of what the plugin adds to a program's start.
  if (!facts.length)
    return wanted.is === 'call' || wanted.is === 'optional' ? keyCode(file, wanted) : valueCode(file, wanted);
  if (wanted.is === 'optional') facts.unshift(`otherwise: ${wanted.otherwise}`);
  return `{ key: ${keyCode(file, wanted.is === 'optional' ? wanted.inner : wanted)}, ${facts.join(', ')} }`;
}

/** The entries in a function, so that their keys are read late. `start` is where the decorated class starts. */
function listCode(file: SourceFile, scope: Scope, slots: readonly Slot[], ourName: OurName, start = 0): string {
  const entries = slots.map((slot) => slotCode(file, scope, slot, ourName));
  const top = file.outline.scope;
  // A class further up at the top level exists by now, and a list of such needs no function to be compiled.
  const isDefined = (entry: string): boolean =>
    scope.parent === top && (top.names.get(entry)?.end ?? Infinity) <= start;
  return `${entries.every(isDefined) ? '' : '() => '}[${entries.join(', ')}]`;
}

function membersCode(file: SourceFile, { node, scope }: Scoped<Class>, ourName: OurName): string[] {
  return injectedMembers(node, ourName).flatMap(({ node: member, slots }) => {
    const { key, computed } = member;
    const name =
      key.type === 'Literal'
        ? quote(String(key.value))
        : computed
          ? dottedName(key)?.join('.')
          : quote(key.type === 'PrivateIdentifier' ? `#${key.name}` : (key as { name: string }).name);
    const inner = 'kind' in member ? scope.inner().addTypeParameters(member.value.typeParameters) : scope;
    return name ? `[${name}, ${listCode(file, inner, slots, ourName)}]` : [];
  });
}

const decoratorsInside = ({ body }: Class): Decorator[] =>
  body.body.flatMap((member) => [
    ...('decorators' in member ? member.decorators : []),
    ...('kind' in member ? member.value.params.flatMap((parameter) => parameter.decorators ?? []) : []),
  ]);

/** Whether the file shows that a class without a decorator is meant for a container. Others must gain no imports. */
function looksInjected(file: SourceFile, { node, scope }: Scoped<Class>, slots: readonly Slot[]): boolean {
  const name = node.id?.name;
  if (name === undefined) return false;
  if (file.survey.handedOn.has(name) || node.abstract || file.code.includes(`<typeof ${name}>`)) return true;
  return slots.some(({ type }) => {
    const path = type?.type === 'TSTypeReference' && type.typeArguments ? dottedName(type.typeName) : undefined;
    return path && file.tracer.type(file.siteOf(scope), path).is === 'ours';
  });
}

/** The offset of a class's name or, if it has none, of the word `class`. */
function offsetOf(file: SourceFile, { id, decorators, start }: Class): number {
  return id?.start ?? file.code.indexOf('class', decorators.at(-1)?.end ?? start);
}

/** Adds what the container needs to know of one class, if anything. */
export function describeClass(file: SourceFile, found: Scoped<Class>): void {
  const { node, scope } = found;
  const ourName: OurName = (expression) => file.ourName(scope, expression);
  const hasTypes = isTypeScript(file.path);
  const own = hasTypes ? constructorOf(node) : undefined;
  const isDecorated = node.decorators.length > 0 || decoratorsInside(node).length > 0;
  if (!isDecorated && !looksInjected(file, found, own?.slots ?? [])) return;

  // Without a decorator on the class or its parameters, a constructor that needs no argument is called with none.
  const isMarked = node.decorators.length > 0 || own?.slots.some(({ decorators }) => decorators.length);
  const needsArguments = own?.slots[0]?.hasDefault === false;
  const isListed = hasDeps(callsOf('Injectable', node.decorators, ourName)[0]?.[0]);
  const parameters =
    own && !isListed && (isMarked || needsArguments) && listCode(file, scope, own.slots, ourName, node.start);
  const members = hasTypes ? membersCode(file, found, ourName) : [];
  const place = file.placeOf(offsetOf(file, node));

  const args = [
    place && quote(place),
    parameters,
    members.length && `[${members.join(', ')}]`,
    parameters && own.passesOn && 'true',
  ];
  while (args.length && !args.at(-1)) args.pop();
  if (!args.length) return;
  const decorator = `${file.imports.helper('describe')}(${args.map((arg) => arg || 'undefined').join(', ')})`;

  // As the innermost decorator it sees the class as written, whatever the others replace it with. A class that has
  // none gets a call instead, since a decorator would make some compilers emit its types, and import them.
  const last = node.decorators.at(-1);
  if (last) file.insertions.push({ at: last.end, text: ` @${decorator}` });
  else if (node.type === 'ClassDeclaration' && node.id) {
    file.insertions.push({ at: node.end, text: ` ${decorator}(${node.id.name});` });
  } else file.insertions.push({ at: node.start, text: `@${decorator} `, before: true });
}
