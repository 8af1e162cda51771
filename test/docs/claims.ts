import ts from 'typescript';

/**
 * Turns each `expr; // => value` into a call of the global that probe.js defines, without moving any line.
 * `lines` has every line with such a comment. One that follows no expression gets no call, and so fails as unchecked.
 */
export function instrumentClaims(code: string, id: string, extension = 'ts'): { code: string; lines: number[] } {
  const source = ts.createSourceFile(`sample.${extension}`, code, ts.ScriptTarget.Latest, true);
  const edits: { at: number; text: string }[] = [];

  const visit = (node: ts.Node): void => {
    const claim = ts.isExpressionStatement(node) && /^ *\/\/ => (.+)/.exec(code.slice(node.end));
    if (claim) {
      const line = source.getLineAndCharacterOfPosition(node.end).line + 1;
      edits.push({ at: node.getStart(), text: `__claim(${JSON.stringify(`${id}:${line}`)}, ` });
      edits.push({ at: node.expression.end, text: `, ${claim[1]})` });
    }
    ts.forEachChild(node, visit);
  };
  visit(source);

  return {
    code: edits
      .sort((a, b) => b.at - a.at)
      .reduce((result, { at, text }) => result.slice(0, at) + text + result.slice(at), code),
    lines: code.split('\n').flatMap((line, index) => (line.includes('// =>') ? index + 1 : [])),
  };
}
