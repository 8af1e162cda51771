import { transform } from 'esbuild';

const standardDecorators = {
  name: 'standard-decorators',
  enforce: 'pre',
  transform(code, id) {
    if (id.endsWith('.ts')) return transform(code, { loader: 'ts', target: 'es2022', sourcefile: id, sourcemap: true });
  },
};

export default { plugins: [standardDecorators] };
