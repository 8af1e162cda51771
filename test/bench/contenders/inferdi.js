import * as services from '../.tmp/inferdi.js';
import { singletonKeys } from '../graphs.js';

const { Connection, AsyncHandler, Walk, Job } = services;

export function setUp(options) {
  const root = services
    .wire(options)
    .registerClass('job', Job, ['dog', 'single1'], 'transient', 'jobs')
    .registerFactory('connection', async (c) => new Connection(c.get('user')), 'scoped')
    .registerFactory(
      'asyncHandler',
      async (c) => new AsyncHandler(await c.get('connection'), c.get('handler')),
      'transient',
    )
    .registerFactory('makeWalk', (c) => {
      const single1 = c.get('single1');
      return (distance) => new Walk(c.get('dog'), single1, distance);
    });
  const makeWalk = root.get('makeWalk');
  const jobs = root.get('jobs');

  return {
    singleton: (index) => root.get(singletonKeys[index]),
    chain: () => root.get('link0'),
    tree: () => root.get('trunk'),
    request(user, out) {
      const scope = root.createScope().registerValue('user', user);
      out.handler = scope.get('handler');
      return scope.dispose();
    },
    child: (printer) => root.createScope().registerValue('printer', printer).get('parrot'),
    assisted: (distance) => makeWalk(distance),
    provider: () => jobs.get(),
    async async(user) {
      const scope = root.createScope().registerValue('user', user);
      const result = await scope.get('asyncHandler');
      await scope.dispose();
      return result;
    },
    open(user) {
      const scope = root.createScope().registerValue('user', user);
      return { scope, handler: scope.get('handler') };
    },
  };
}
