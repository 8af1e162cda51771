// The services of the `commit` workload: a request whose handler also holds a transaction.

export class Transaction {
  steps = '';

  async commit() {
    this.steps += 'commit ';
  }
  async rollback() {
    this.steps += 'rollback ';
  }
  dispose() {
    this.steps += 'dispose';
  }
}

export class Purchase {
  constructor(transaction, handler) {
    this.transaction = transaction;
    this.handler = handler;
  }
}
