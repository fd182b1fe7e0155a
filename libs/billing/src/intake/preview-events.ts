import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import type { PlainDate } from '#calendar';
import { EVENT_TYPES, EVERY_ACCOUNT, shownFindingSchema } from '#contract';
import { shownTo } from '#findings';
import { Database } from '#store';
import { FindingReader, type Viewer } from '../findings/finding-reader.js';
import { Effects, effectSchema, newAmong } from '../settling/effects.js';
import { BILLING_OPTIONS, type BillingOptions } from '../shared/options.js';
import { appendOrRefuse, type IntakeOptions, type SentEvent } from './record-events.js';
import { reviseOnLog } from './revise-tables.js';

export const previewSchema = z
  .object({
    accepted: z.int().describe('How many would be stored.'),
    duplicates: z.int(),
    held: z.int().optional().describe('How many would wait for a person. The rest counts them as if released.'),
    warnings: z.array(z.string()).optional(),
    accounts: z.int().describe('How many accounts the events name, without `*`.'),
    isForAllAccounts: z.boolean().describe('Whether any event is for `*`.'),
    types: z.array(z.object({ type: z.enum(EVENT_TYPES), count: z.int() })),
    ...effectSchema.omit({ accounts: true }).partial().shape,
    changedAccounts: effectSchema.shape.accounts.optional(),
    rejections: effectSchema.shape.rejections.describe(
      'Those that the events would bring, also to events already recorded.',
    ),
    findings: z.array(shownFindingSchema).describe('Those that the events would bring.'),
  })
  .describe('The money is left out for the role provisioning.');
export type Preview = z.infer<typeof previewSchema>;

/**
 * Tells what `RecordEvents` would answer or refuse, by doing the same work and rolling it back. A dry run then
 * tells what the events would bring.
 */
export class PreviewEvents extends Query<Preview> {
  constructor(
    readonly events: readonly SentEvent[],
    readonly options: Omit<IntakeOptions, 'onConflict'> & Viewer,
    readonly through?: PlainDate,
  ) {
    super();
  }
}

@QueryHandler(PreviewEvents)
export class PreviewEventsHandler implements IQueryHandler<PreviewEvents> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Effects) private readonly effects: Effects,
    @Inject(FindingReader) private readonly findings: FindingReader,
    @Inject(BILLING_OPTIONS) private readonly billing: BillingOptions,
  ) {}

  async execute({ events, options, through }: PreviewEvents): Promise<Preview> {
    const counts = await this.database.rehearsal((session) =>
      appendOrRefuse(session, events, options, this.billing.holdDays),
    );
    const accounts = new Set(events.map(({ event }) => event.accountId));
    const isForAllAccounts = accounts.delete(EVERY_ACCOUNT);
    const types = EVENT_TYPES.map((type) => ({
      type,
      count: events.filter(({ event }) => event.type === type).length,
    }));
    const {
      rejections,
      findings,
      accounts: changedAccounts,
      ...money
    } = await this.database.consistentRead(async (session) => {
      const fresh = await newAmong(
        session,
        (await reviseOnLog(session, events)).events.map(({ event }) => event),
      );
      const effect = await this.effects.of(session, fresh, through);
      return { ...effect, findings: await this.findings.broughtBy(session, fresh, options) };
    });
    const maySeeMoney = options.role !== 'provisioning';
    return {
      ...counts,
      accounts: accounts.size,
      isForAllAccounts,
      types: types.filter(({ count }) => count > 0),
      rejections,
      findings: findings.map((finding) => shownTo(finding, maySeeMoney)),
      ...(maySeeMoney && { ...money, changedAccounts }),
    };
  }
}
