import config from '../../vitest.config.js';

export default { ...config, test: { include: ['test/mutation/suite.ts'] } };
