// Plays a random story on a real container with no model beside it, for runs whose outcome depends on a fault or a race.
import { ContainerError, type Container } from 'tenon-di';
import { pick, type App, type Dep, type Op, type Part, type Story } from '../model/app.js';
import { World, type Hooks } from '../model/real.js';

/** The same application with no `dispose: false`, so that whatever has a disposer must be disposed. */
const disposingAll = <T extends App | Part[]>(app: T): T => {
  const copies = new Map<object, unknown>();
  const copy = (value: any): any => {
    if (typeof value !== 'object') return value;
    if (Array.isArray(value)) return value.map(copy);
    const entries = Object.entries(value).filter(([, each]) => each !== 'never');
    if (!copies.has(value)) copies.set(value, Object.fromEntries(entries.map(([name, each]) => [name, copy(each)])));
    return copies.get(value);
  };
  return copy(app);
};

export const disposeRoot: Op = { op: 'dispose', at: 0 };

export class Driver {
  readonly world: World;
  readonly root: Container | undefined;
  /** Services are never asked of the root itself, so every transient has an owner. */
  private readonly scopes: Container[] = [];
  /** How to use each handle that was asked for, synchronously or not. */
  private readonly handles: ((async: boolean) => unknown)[] = [];

  constructor({ app }: Story, codegen: boolean, hooks: Hooks) {
    const played = disposingAll(app);
    if (hooks.surprises) played.root.push({ part: 'intercept', id: 'late', deps: [] });
    this.world = new World(played, codegen, hooks);
    try {
      this.root = this.world.root();
      this.scopes.push(this.root.createScope());
    } catch (error) {
      if (!(error instanceof ContainerError)) throw error;
    }
  }

  /** The error that the step ends in, if any. Anything but a ContainerError is thrown on. */
  async step(op: Op): Promise<ContainerError | undefined> {
    try {
      await this.act(op);
      this.world.trace.push(`${op.op} done`);
      return undefined;
    } catch (error) {
      if (!(error instanceof ContainerError)) throw error;
      this.world.trace.push(`${op.op} ${error.code} [${error.path}] ${error.message}`);
      return error;
    }
  }

  /** What has been built with a disposer and not disposed. */
  leaked = () => this.world.made.filter((thing) => thing.disposable && !thing.disposals).map(({ label }) => label);

  private keep({ edge }: Dep, handle: any): void {
    if (edge === 'lazy' || edge === 'provider')
      this.handles.push((async) => (async ? handle.getAsync() : void handle.get()));
    else if (edge === 'factory') this.handles.push(() => void handle('argument'));
    else if (edge === 'asyncFactory') this.handles.push(() => handle('argument'));
    else if (edge === 'owned') this.handles.push(() => handle.dispose());
  }

  private act(op: Op): unknown {
    const { world, scopes, handles, root } = this;
    if (!root) return;
    if (!('at' in op)) return handles.length && pick(handles, op.which)(op.op === 'useAsync');
    const scope = op === disposeRoot ? root : pick(scopes, op.at);
    const id = String(scopes.length);
    switch (op.op) {
      case 'scope':
        return scopes.push(world.scope(scope, id, op.kind));
      case 'child':
        return scopes.push(world.child(scope, id, op.which));
      case 'get':
        return this.keep(op.dep, scope.get(world.dep(op.dep)));
      case 'getAsync':
        return scope.getAsync(world.dep(op.dep)).then((result) => this.keep(op.dep, result));
      case 'add':
      case 'replace':
        return world.change(op.at < 0 ? root : scope, id, op.op, disposingAll(op.parts));
      case 'inject':
        return world.injectInto(scope, op.key);
      case 'start':
        return (op.at ? root : scope).start();
      case 'dispose':
        return scope.dispose();
      case 'disposeNow':
        return scope[Symbol.dispose]();
    }
  }
}
