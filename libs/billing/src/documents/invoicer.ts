import { Inject, Injectable } from '@nestjs/common';
import { firstOfMonth, lastOfMonth, monthOf, type Month } from '#calendar';
import { EVERY_ACCOUNT, NotFound, type DetailsOf } from '#contract';
import { invoiceDateOf, invoiceHeadOf, INVOICED_KINDS, PLAN_TITLES, sectionOf } from '#documents';
import type { Invoice, InvoicePart } from '#documents';
import { Database, readBookedPeriod, readDescriptions, readGeneralHead, readLogsAtClose } from '#store';
import { readPlansAsBooked, readProgress, type BookedPeriod, type Progress, type Session } from '#store';
import { DryRun, PerFold } from '../settling/dry-run.js';
import { draftsOf, type DraftEntry } from '../settling/shown-changes.js';
import { checkLookAhead, Clock } from '../shared/clock.js';
import { inInvoiceOrder, invoiceLines, sequenceReversedBy, type Expected } from './invoice-lines.js';

/** What a close would add to a draft, or why that cannot be told. */
interface Projection extends Expected {
  readonly planChanges: readonly DraftEntry[];
  readonly failure?: string;
}

/** Draws up one account's invoice for one period. */
@Injectable()
export class Invoicer {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(DryRun) private readonly dryRun: DryRun,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  checkPeriod(period: Month): void {
    checkLookAhead('period', firstOfMonth(period), this.clock.today());
  }

  /** The head is read in one consistent view. The lines are rows that never change, so they hold no connection. */
  draw(accountId: string, period: Month): Promise<Invoice> {
    const end = lastOfMonth(period);
    this.checkPeriod(period);
    return this.database.consistentRead(async (session) => {
      const progress = await readProgress(session, accountId);
      if (progress === undefined) throw new NotFound(`There is no account ${JSON.stringify(accountId)}`);
      const atClose = await readLogsAtClose(session, accountId, end);
      const booked = await readBookedPeriod(session, accountId, period);
      const projection = atClose ? undefined : await this.project(session, progress, period);
      const expected = projection?.entries ?? [];
      const logLengths =
        atClose &&
        new Map([
          [accountId, atClose.own],
          [EVERY_ACCOUNT, atClose.general],
        ]);
      const parties = await readDescriptions(session, [accountId, EVERY_ACCOUNT], {
        on: invoiceDateOf(period),
        logLengths,
      });
      const plans = [
        ...(await readPlansAsBooked(session, atClose ? booked : { ...booked, last: progress.sequence })),
        ...(projection?.planChanges ?? []),
      ];
      const head = invoiceHeadOf({
        accountId,
        period,
        isFinal: atClose !== undefined,
        carrier: parties.get(EVERY_ACCOUNT),
        customer: parties.get(accountId),
        parts: partsOf(booked, expected),
        planTitles: new Map(
          plans.map(({ planId, details }) => [planId ?? '', PLAN_TITLES[(details as DetailsOf<'plan-changed'>).plan]]),
        ),
        unratedCount: countUnrated(booked, expected),
        failure: projection?.failure,
      });
      return { head, lines: invoiceLines(this.database, booked, projection) };
    });
  }

  private async project(session: Session, progress: Progress, period: Month): Promise<Projection> {
    const { accountId, eventsSeen, generalSeen, eventsLogged } = progress;
    const inHand = new PerFold(() => ({ entries: [] as DraftEntry[], planChanges: [] as DraftEntry[] }));
    let found = inHand.of();
    const [failed] = await this.dryRun.run(
      session,
      { accounts: [accountId], through: lastOfMonth(period) },
      {
        takeMonth(_input, month, fold) {
          const { entries, planChanges } = inHand.of(fold);
          for (const change of month.period <= period ? month.changes : []) {
            // Of the open months before this one, only the plans' names are wanted.
            if (month.period < period && change.added?.content.kind !== 'plan-changed') continue;
            for (const draft of draftsOf(accountId, month.period, change)) {
              if (INVOICED_KINDS.includes(draft.kind)) entries.push(draft);
              else if (draft.kind === 'plan-changed' && draft.reverses === null) planChanges.push(draft);
            }
          }
        },
        finishAccount({ fold }) {
          found = inHand.of(fold);
        },
      },
    );
    return {
      entries: found.entries.sort(inInvoiceOrder),
      planChanges: found.planChanges,
      after: { own: eventsSeen, general: generalSeen },
      upTo: { own: eventsLogged, general: (await readGeneralHead(session)).sequence },
      failure: failed?.error,
    };
  }
}

function partsOf({ parts }: BookedPeriod, expected: readonly DraftEntry[]): InvoicePart[] {
  return [
    ...parts.map(({ kind, isCorrection, ...part }) => ({
      ...part,
      section: sectionOf(kind, isCorrection),
      isPosted: true,
    })),
    ...expected.flatMap(({ kind, date, period, planId, amount }) =>
      amount === null ? [] : { section: sectionOf(kind, monthOf(date) < period), planId, amount, isPosted: false },
    ),
  ];
}

function countUnrated({ unrated, first, last }: BookedPeriod, expected: readonly DraftEntry[]): number {
  let count = unrated;
  for (const entry of expected) {
    if (entry.kind !== 'unrated') continue;
    const reversed = sequenceReversedBy(entry);
    if (reversed === undefined) count += 1;
    else if (reversed >= first && reversed <= last) count -= 1;
  }
  return count;
}
