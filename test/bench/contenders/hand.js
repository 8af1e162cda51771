// The baseline. Every file in this folder exports the same `setUp`, and leaves out what its library cannot do.
import * as services from '../.tmp/hand.js';
import { Purchase, Transaction } from '../purchase.js';

// Constants, unlike imported bindings, are folded into optimised code, which makes the baseline as fast as it can be.
const { Link0, Link1, Link2, Link3, Link4, Link5, Link6, Link7, Link8, Link9 } = services;
const { Leaf0, Leaf1, Leaf2, Leaf3, Leaf4, Leaf5, Leaf6, Leaf7, Leaf8, Leaf9 } = services;
const { Leaf10, Leaf11, Leaf12, Leaf13, Leaf14, Leaf15, Leaf16, Leaf17, Leaf18, Leaf19 } = services;
const { Branch0, Branch1, Branch2, Branch3, Branch4, Trunk } = services;
const { Session, UnitOfWork, Orders, Customers, Audit, Pricing, Checkout, Handler } = services;
const { Connection, AsyncHandler, Parrot, Dog, Walk, Job, Calculator } = services;

/**
 * Returns one operation per warm workload, and `open`, which leaves a request's scope open for `memory`.
 * `counter.calls` is what the interceptor counts in. `request` puts its result in `out` and returns its disposal for the
 * loop to await: as an async function it would add a second await to every contender, and flatter each ratio.
 */
export function setUp(options, counter) {
  const singletons = services.wire(options);
  const [s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11, s12, s13, s14, s15] = singletons;
  const connect = async (user) => new Connection(user);

  function handle(user) {
    const session = new Session(user);
    const unitOfWork = new UnitOfWork(s0);
    const checkout = new Checkout(new Orders(unitOfWork, session), new Pricing(new Customers(unitOfWork, s1), s3));
    return new Handler(checkout, new Audit(session, s2), unitOfWork);
  }

  class CountedCalculator extends Calculator {
    add(a, b) {
      counter.calls++;
      return super.add(a, b);
    }
  }
  const calculator = new CountedCalculator();

  return {
    singleton: (index) => singletons[index],
    chain: () =>
      new Link0(new Link1(new Link2(new Link3(new Link4(new Link5(new Link6(new Link7(new Link8(new Link9()))))))))),
    tree: () =>
      new Trunk(
        new Branch0(new Leaf0(s0), new Leaf1(s1), new Leaf2(s2), new Leaf3(s3)),
        new Branch1(new Leaf4(s4), new Leaf5(s5), new Leaf6(s6), new Leaf7(s7)),
        new Branch2(new Leaf8(s8), new Leaf9(s9), new Leaf10(s10), new Leaf11(s11)),
        new Branch3(new Leaf12(s12), new Leaf13(s13), new Leaf14(s14), new Leaf15(s15)),
        new Branch4(new Leaf16(s0), new Leaf17(s1), new Leaf18(s2), new Leaf19(s3)),
      ),
    request(user, out) {
      out.handler = handle(user);
      return out.handler.unitOfWork.dispose();
    },
    async commit(user) {
      const transaction = new Transaction();
      let handler;
      try {
        const purchase = new Purchase(transaction, (handler = handle(user)));
        await transaction.commit();
        return purchase;
      } catch (error) {
        await transaction.rollback();
        throw error;
      } finally {
        handler?.unitOfWork.dispose();
        transaction.dispose();
      }
    },
    child: (printer) => new Parrot(printer, s0),
    assisted: (distance) => new Walk(new Dog(s0), s1, distance),
    provider: () => new Job(new Dog(s0), s1),
    async async(user) {
      const result = new AsyncHandler(await connect(user), handle(user));
      await result.handler.unitOfWork.dispose();
      return result;
    },
    intercepted: (number) => calculator.add(number, 1),
    open: (user) => ({ scope: undefined, handler: handle(user) }),
  };
}
