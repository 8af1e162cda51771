import { Container, defineScope, lazy, optional, token, type Lazy } from 'tenon-di';
import { ContainerProvider, Scope, useService, type ScopeProps } from 'tenon-di/react';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<A>(value: A): { is<B>(same: Same<A, B>): void };

class Store {
  items: string[] = [];
}
const Id = token<number>('Id');
const Panel = defineScope('panel', { id: Id });
const Dialog = defineScope('dialog');

typeOf(useService(Store)).is<Store>(true);
typeOf(useService(Id)).is<number>(true);
typeOf(useService(optional(Id))).is<number | undefined>(true);
typeOf(useService(lazy(Store))).is<Lazy<Store>>(true);
typeOf(useService(() => Store)).is<Store>(true);
typeOf(useService('name')).is<unknown>(true);
typeOf(useService<string>('name')).is<string>(true);
declare class Cache<T> {
  latest: T;
}
typeOf(useService<Cache<number>>(Cache)).is<Cache<number>>(true);
// @ts-expect-error: the key does not give that type
useService<string>(Id);
// @ts-expect-error: a number is no dependency
useService(7);

export const accepted = (
  <ContainerProvider container={new Container()}>
    <Scope>plain</Scope>
    <Scope key="k" onDisposeError={console.error} />
    <Scope kind={Dialog} />
    <Scope kind={Dialog} inputs={{}} />
    <Scope kind={Panel} inputs={{ id: 1 }}>
      <p />
      <p />
    </Scope>
  </ContainerProvider>
);

export function Passing<Inputs>(props: ScopeProps<Inputs>) {
  return <Scope<Inputs> {...props} />;
}

export const refused = [
  // @ts-expect-error: the container is missing
  <ContainerProvider />,
  // @ts-expect-error: the inputs are missing
  <Scope kind={Panel} />,
  // @ts-expect-error: an input is missing
  <Scope kind={Panel} inputs={{}} />,
  // @ts-expect-error: an input has the wrong type
  <Scope kind={Panel} inputs={{ id: 'one' }} />,
  // @ts-expect-error: an input may be undefined
  <Scope kind={Panel} inputs={{ id: 1 as number | undefined }} />,
  // @ts-expect-error: the kind has no such input
  <Scope kind={Panel} inputs={{ id: 1, other: 2 }} />,
  // @ts-expect-error: a plain scope has no inputs
  <Scope inputs={{ id: 1 }} />,
  // @ts-expect-error: a name is no kind
  <Scope kind="panel" />,
];
