// Decides when a resolver is hot, and turns the source that `writer.ts` writes for it into a function.
import { withNodeOnPath } from '../state/failure.js';
import { behindAlias, type Make, type Resolver, type Tree } from '../state/scope.js';
import { tuning } from '../tuning.js';
import { Writer } from './writer.js';

/** Even a caught attempt is reported as a violation of a page's Content Security Policy. */
const inBrowser = (): boolean => 'document' in globalThis || 'WorkerGlobalScope' in globalThis;

/** Whether the runtime has refused to compile, and how many functions it has been given. */
const compiler = { isForbidden: false, serial: 0 };

/** Generated code for a resolver, unless that is forbidden or would gain nothing. */
function compile(resolver: Resolver, tree: Tree): Make | undefined {
  const writer = new Writer(tree);
  if (!(tree.codegen ?? !inBrowser()) || compiler.isForbidden || !writer.canInline(resolver)) return undefined;
  const result = writer.writeValue(resolver, { scope: 's', context: 'c', at: 0 });
  const { trails } = writer;
  const blame = writer.refer((error: unknown, at: number): unknown => {
    for (let trail = trails[at]; trail; trail = trail[1]) error = withNodeOnPath(error, trail[0]);
    return error;
  });
  const changeCount = `${writer.refer(tree)}.changeCount`;
  const constants = [...writer.constants.values()].map((name, i) => `${name}=k[${i}]`).join();
  // The serial number keeps V8 from sharing type feedback between functions with the same source.
  const source =
    `"use strict";/*${compiler.serial++}*/const ${constants};` +
    `return(s,c,x)=>{let at=0,d,n=${changeCount};try{\n${writer.statements}return ${result}}catch(e){throw ${blame}(e,at)}}`;
  try {
    return (new Function('k', source) as (constants: unknown[]) => Make)([...writer.constants.keys()]);
  } catch (error) {
    compiler.isForbidden = !(error instanceof RangeError);
    return undefined;
  }
}

/** Counts a call, until the resolver has become a constant or has been compiled. */
export function countCall(resolver: Resolver, tree: Tree): void {
  const source = behindAlias(resolver);
  if (source.isReady) resolver.becomeConstant(source.readyValue);
  if (resolver.calls++ < tuning.hotAfter) return;
  resolver.calls = -1;
  resolver.entryPoint = compile(source, tree) ?? source.make;
}
