import { app } from './app.js';
import Db from './db.js';
import { Home } from './home.js';
import { Broken, Orders } from './orders.js';
import { Page } from './page.js';

function thrownBy(work: () => unknown) {
  try {
    work();
  } catch (error) {
    return error as Error;
  }
}

export function observe() {
  app.verify();
  const orders = app.get(Orders);
  const db = app.get(Db);
  const receipt = orders.receipts('ada');
  return {
    sameDb: [orders.db, orders.methodDb, receipt.db, orders.jobs.get().value].map((each) => each === db),
    times: [orders.clock.now(), orders.fieldClock?.now()],
    cycle: orders.mailer.get().orders.get() === orders,
    subclass: app.get(Page).home.get() instanceof Home,
    rules: orders.rules.map(({ name }) => name),
    buyer: receipt.buyer,
    optional: [orders.tracer, orders.metrics, orders.tuning, orders.locale, orders.retries].map(String),
    fieldTuning: orders.fieldTuning,
    graph: app.graph(),
    broken: thrownBy(() => app.get(Broken))?.message,
    stack: thrownBy(() => orders.fail())?.stack?.split('\n')[1],
  };
}
