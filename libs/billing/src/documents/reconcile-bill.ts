import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { addMonths, firstOfMonth, type Month } from '#calendar';
import { idField, LIMITS, monthField } from '#contract';
import { expectationOf, reconcile, type Bill, type ExpectedCharge, type Reconciliation } from '#reconciliation';
import { AccountReader } from '../accounts/account-reader.js';
import { checked } from '../shared/arguments.js';
import { patiently } from '../shared/patiently.js';
import { Invoicer } from './invoicer.js';

/** Compares another system's bill with the account's own invoice, which is a draft while the period is open. */
export class ReconcileBill extends Query<Reconciliation> {
  constructor(
    readonly subject: { accountId: string; period: Month },
    readonly bill: Bill,
  ) {
    super();
  }
}

@QueryHandler(ReconcileBill)
export class ReconcileBillHandler implements IQueryHandler<ReconcileBill> {
  constructor(
    @Inject(Invoicer) private readonly invoicer: Invoicer,
    @Inject(AccountReader) private readonly accounts: AccountReader,
  ) {}

  async execute({ subject, bill }: ReconcileBill): Promise<Reconciliation> {
    const { accountId, period } = checked(z.object({ accountId: idField, period: monthField }), subject);
    const { head, lines } = await this.invoicer.draw(accountId, period);
    const booked: ExpectedCharge[] = [];
    for await (const batch of lines) booked.push(...batch);
    const history = await this.accounts.existingHistoryOf(accountId, addMonths(firstOfMonth(period), -1));
    // A snapshot has forgotten the circuits that have left and the ids that were given up, and a bill may name both.
    const { events } =
      history.snapshot === undefined ? history : await this.accounts.existingHistoryOf(accountId, LIMITS.firstDate);
    const ours = await patiently(expectationOf({ accountId, period, history, events, booked }));
    const report = await patiently(reconcile(bill, ours));
    if (head.status === 'final') return report;
    const caveats = head.complete
      ? [`${period} is not closed, so the bill is compared with what a close would give, going by the orders so far.`]
      : head.notes;
    return { ...report, agrees: report.agrees && head.complete, notes: [...report.notes, ...caveats] };
  }
}
