import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import type { Month } from '#calendar';
import { idField, monthField } from '#contract';
import { invoiceHeadSchema, type Invoice } from '#documents';
import { Database, readAccountIdsAfter } from '#store';
import { afterIdField, checked, limitField, nextField } from '../shared/arguments.js';
import { Invoicer } from './invoicer.js';

const ACCOUNTS_PER_READ = 500;

export const invoiceFilterSchema = z.strictObject({ period: monthField, after: afterIdField, limit: limitField });

const listedSchema = invoiceHeadSchema
  .pick({
    accountId: true,
    number: true,
    type: true,
    status: true,
    total: true,
    dueOn: true,
    unratedCount: true,
    notes: true,
  })
  .extend({ name: z.string().describe("The customer's name, or the account's id if it has none.") });

export const invoicePageSchema = z.object({ invoices: z.array(listedSchema), next: nextField });
export type InvoicePage = z.infer<typeof invoicePageSchema>;

interface InvoiceScope {
  readonly period: Month;
  readonly after?: string;
  /** Default: all. */
  readonly accounts?: readonly string[];
}

export class ReadInvoice extends Query<Invoice> {
  constructor(readonly subject: { accountId: string; period: Month }) {
    super();
  }
}

/** Gives the invoices that have something to say, in order of account. Each is drawn up as it is taken. */
export class ReadInvoices extends Query<AsyncIterable<Invoice>> {
  constructor(readonly scope: InvoiceScope) {
    super();
  }
}

export class ListInvoices extends Query<InvoicePage> {
  constructor(readonly page: InvoiceScope & { readonly limit: number }) {
    super();
  }
}

async function* invoicesOf(
  database: Database,
  invoicer: Invoicer,
  { period, accounts, ...start }: InvoiceScope,
): AsyncGenerator<Invoice> {
  for (let after = start.after ?? ''; ;) {
    const ids = await readAccountIdsAfter(database, { after, limit: ACCOUNTS_PER_READ, accounts });
    for (const accountId of ids) {
      after = accountId;
      const invoice = await invoicer.draw(accountId, period);
      const { sections, unratedCount, complete } = invoice.head;
      if (sections.length > 0 || unratedCount > 0 || !complete) yield invoice;
    }
    if (ids.length < ACCOUNTS_PER_READ) return;
  }
}

@QueryHandler(ReadInvoice)
export class ReadInvoiceHandler implements IQueryHandler<ReadInvoice> {
  constructor(@Inject(Invoicer) private readonly invoicer: Invoicer) {}

  async execute({ subject }: ReadInvoice): Promise<Invoice> {
    const { accountId, period } = checked(z.object({ accountId: idField, period: monthField }), subject);
    return this.invoicer.draw(accountId, period);
  }
}

@QueryHandler(ReadInvoices)
export class ReadInvoicesHandler implements IQueryHandler<ReadInvoices> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Invoicer) private readonly invoicer: Invoicer,
  ) {}

  async execute({ scope }: ReadInvoices): Promise<AsyncIterable<Invoice>> {
    // Both checks come before the first invoice, since a download cannot be refused once it has begun.
    this.invoicer.checkPeriod(checked(z.object({ period: monthField }), scope).period);
    await this.database.rows('SELECT');
    return invoicesOf(this.database, this.invoicer, scope);
  }
}

@QueryHandler(ListInvoices)
export class ListInvoicesHandler implements IQueryHandler<ListInvoices> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Invoicer) private readonly invoicer: Invoicer,
  ) {}

  async execute({ page: { accounts, ...filter } }: ListInvoices): Promise<InvoicePage> {
    const { period, after, limit } = checked(invoiceFilterSchema, filter);
    this.invoicer.checkPeriod(period);
    const invoices: InvoicePage['invoices'] = [];
    for await (const { head } of invoicesOf(this.database, this.invoicer, { period, after, accounts })) {
      if (invoices.push(listedSchema.parse({ ...head, name: head.customer.name })) === limit) break;
    }
    return { invoices, next: invoices.at(-1)?.accountId ?? after };
  }
}
