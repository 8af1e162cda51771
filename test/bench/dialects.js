// How each library's users declare and register services, as TypeScript source. Classes are written out one by one,
// because classes stamped from one template share their inline caches and behave unlike a real program's.
//
//   imports   the head of the module
//   declare   one service's class
//   wire      the body of `wire(options)`, which returns a container with the services registered
//   getAll    an expression that builds every service from `container`, for the cold start
import { keyOf } from './graphs.js';

const lines = (services, write) => services.map(write).join('\n');
const quoted = (name) => `'${keyOf(name)}'`;
const classes = (services) => `[${services.map(({ name }) => name)}]`;
const strings = (services) => `[${services.map(({ name }) => quoted(name))}]`;
const hasLifetime = ({ kind }) => ['singleton', 'scoped', 'transient'].includes(kind);
const isSynchronous = (service) => hasLifetime(service) && !service.awaits;

function plainClass({ name, kind, deps, body = '' }, { beforeClass = '', beforeBody = '', beforeAssisted = '' } = {}) {
  const parameters = deps.map((dep) => `readonly ${keyOf(dep)}: ${dep}`);
  if (kind === 'assisted') parameters.push(`${beforeAssisted} readonly distance: number`);
  return `${beforeClass} export class ${name} { constructor(${parameters.join(', ')}) {} ${beforeBody} ${body} }`;
}

export const dialects = {
  hand: {
    imports: '',
    declare: (service) => plainClass(service),
    wire: (services) => {
      const singletons = services.filter(({ kind }) => kind === 'singleton');
      return `${lines(singletons, ({ name, deps }) => `const ${keyOf(name)} = new ${name}(${deps.map(keyOf)});`)}
        return [${singletons.map(({ name }) => keyOf(name))}];`;
    },
    getAll: () => 'container',
  },

  tenon: {
    metadata: 'emitted',
    imports: `import { Assisted, Container, defineAspect, Injectable } from '../../../dist/index.js';
      export const Counted = defineAspect('Counted');`,
    declare: (service) =>
      plainClass(service, {
        beforeClass: hasLifetime(service)
          ? `@Injectable({ lifetime: '${service.kind}' })`
          : service.kind === 'assisted'
            ? '@Injectable()'
            : '',
        beforeBody: service.intercepted ? '@Counted()' : '',
        beforeAssisted: '@Assisted()',
      }),
    wire: () => 'return new Container(options.parts, { codegen: options.codegen });',
    getAll: (services) => `${classes(services)}.map((key) => container.get(key))`,
  },

  tsyringe: {
    metadata: 'emitted',
    imports: `import 'reflect-metadata/lite';
      import { container as root, injectable, Lifecycle, scoped, singleton } from 'tsyringe';`,
    declare: (service) =>
      plainClass(service, {
        beforeClass: {
          singleton: '@singleton()',
          scoped: '@scoped(Lifecycle.ContainerScoped)',
          transient: '@injectable()',
        }[service.kind],
      }),
    wire: () => 'return root;',
    getAll: (services) => `${classes(services)}.map((key) => container.resolve(key))`,
  },

  inversify: {
    metadata: 'emitted',
    imports: `import { Container, injectable } from 'inversify';`,
    declare: (service) => plainClass(service, { beforeClass: hasLifetime(service) ? '@injectable()' : '' }),
    // Scoped services are bound in each request's child container; the intercepted one gets an activation handler.
    wire: (services) => `const container = new Container(options);
      ${lines(
        services.filter((service) => hasLifetime(service) && service.kind !== 'scoped' && !service.intercepted),
        ({ name, kind }) => `container.bind(${name}).toSelf()${kind === 'singleton' ? '.inSingletonScope()' : ''};`,
      )}
      return container;`,
    getAll: (services) => `${classes(services)}.map((key) => container.get(key))`,
  },

  // CLASSIC is the injection mode that Awilix recommends on Node, as the faster one.
  awilix: {
    imports: `import { asClass, createContainer, InjectionMode } from 'awilix';`,
    declare: (service) => plainClass(service),
    wire: (services) => `return createContainer({ injectionMode: InjectionMode.CLASSIC }).register({
      ${lines(
        services.filter(isSynchronous),
        ({ name, kind }) => `${keyOf(name)}: asClass(${name}, { lifetime: '${kind.toUpperCase()}' }),`,
      )}
    });`,
    getAll: (services) => `${strings(services)}.map((key) => container.resolve(key))`,
  },

  'typed-inject': {
    imports: `import { createInjector, Scope } from 'typed-inject';`,
    declare: (service) =>
      plainClass(service, { beforeBody: `static inject = [${service.deps.map(quoted)}] as const;` }),
    // A provider sees only those before it, so whatever needs a request's input is provided in each request.
    wire: (services) => `let injector = createInjector();
      ${lines(
        services.filter((service) => isSynchronous(service) && !service.perRequest),
        ({ name, kind }) =>
          `injector = injector.provideClass(${quoted(name)}, ${name}${kind === 'transient' ? ', Scope.Transient' : ''});`,
      )}
      return injector;`,
    getAll: (services) => `${strings(services)}.map((key) => container.resolve(key))`,
  },

  inferdi: {
    imports: `import { Container } from '@inferdi/inferdi';`,
    declare: (service) => plainClass(service),
    wire: (services) => `const container = new Container(options);
      ${lines(
        services.filter(isSynchronous),
        ({ name, kind, deps }) =>
          `container.registerClass(${quoted(name)}, ${name}, [${deps.map(quoted)}], '${kind}');`,
      )}
      return container;`,
    getAll: (services) => `${strings(services)}.map((key) => container.get(key))`,
  },

  deepkit: {
    metadata: 'deepkit',
    imports: `import { InjectorContext } from '@deepkit/injector';`,
    declare: (service) => plainClass(service),
    wire: (services) => `return InjectorContext.forProviders([
      ${lines(
        services.filter((service) => isSynchronous(service) || service.kind === 'input'),
        ({ name, kind, perRequest }) =>
          `{ provide: ${name}, ${kind === 'transient' ? 'transient: true,' : ''} ${perRequest ? "scope: 'request'," : ''}
            ${kind === 'input' ? 'useValue: undefined' : ''} },`,
      )}
    ]);`,
    getAll: (services) => `${classes(services)}.map((key) => container.get(key))`,
  },
};
