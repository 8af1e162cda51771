import ts from 'typescript';

// Vite's own transform knows legacy decorators only, so a file picks another dialect by its name:
//   *.standard.*  standard decorators
//   *.defined.*   legacy decorators with useDefineForClassFields on
const dialects = {
  standard: { useDefineForClassFields: true },
  defined: { useDefineForClassFields: true, experimentalDecorators: true, emitDecoratorMetadata: true },
};

export const decoratorDialects = () => ({
  name: 'decorator-dialects',
  enforce: 'pre' as const,
  transform(source: string, fileName: string) {
    const dialect = /\.(standard|defined)\.(test\.)?ts$/.exec(fileName)?.[1] as keyof typeof dialects | undefined;
    if (!dialect) return;
    const compilerOptions = {
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.ESNext,
      sourceMap: true,
      ...dialects[dialect],
    };
    const { outputText, sourceMapText } = ts.transpileModule(source, { fileName, compilerOptions });
    return { code: outputText, map: sourceMapText };
  },
});
