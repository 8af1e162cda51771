import ts from 'typescript';

// Vite's own transform knows legacy decorators only, so a file picks another dialect by its name:
//   *.standard.*  standard decorators
//   *.defined.*   legacy decorators with useDefineForClassFields on
const legacy = { useDefineForClassFields: false, experimentalDecorators: true, emitDecoratorMetadata: true };
const dialects = {
  standard: { useDefineForClassFields: true },
  defined: { ...legacy, useDefineForClassFields: true },
};

const dialectOf = (fileName) => dialects[/\.(standard|defined)\.(test\.)?ts$/.exec(fileName)?.[1]];

export function compileDialect(source, fileName) {
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ESNext,
    sourceMap: true,
    ...(dialectOf(fileName) ?? legacy),
  };
  const { outputText, sourceMapText } = ts.transpileModule(source, { fileName, compilerOptions });
  return { code: outputText, map: sourceMapText };
}

export const decoratorDialects = () => ({
  name: 'decorator-dialects',
  enforce: 'pre',
  transform: (source, fileName) => dialectOf(fileName) && compileDialect(source, fileName),
});
