interface Answer {
  error?: string;
  order: { cents: number };
  centsThisVisit: number;
}

const money = (cents: number): string => (cents / 100).toFixed(2);

/** Plays three customers, whose orders overlap. */
export async function sendOrders(address: string): Promise<void> {
  const order = async (customer: string, ...items: string[]): Promise<string> => {
    const response = await fetch(`${address}/orders`, {
      method: 'POST',
      headers: { 'x-customer': customer },
      body: JSON.stringify(items),
    });
    const answer = (await response.json()) as Answer;
    const outcome = answer.error ?? `paid ${money(answer.order.cents)}, ${money(answer.centsThisVisit)} this visit`;
    return `${customer} orders ${items.join(' and ')}: ${response.status} ${outcome}`;
  };
  const together = async (...orders: Promise<string>[]): Promise<void> => {
    for (const line of await Promise.all(orders)) console.log(line);
  };

  await together(order('ada', 'chisel', 'mallet'), order('ben', 'saw'), order('cy', 'workbench'));
  await together(order('ada', 'saw'), order('cy', 'mallet'));
}
