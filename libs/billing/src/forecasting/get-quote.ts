import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { earlierOf, type PlainDate } from '#calendar';
import { EVERY_ACCOUNT, idsVoidedBy, LIMITS, Refusal, type BillingEvent } from '#contract';
import { foldWith, horizonOf, QuoteSheet, type Quote } from '#outlook';
import { eventsByAccount } from '#plans';
import { AccountReader } from '../accounts/account-reader.js';
import { checkLookAhead, Clock } from '../shared/clock.js';
import { patiently } from '../shared/patiently.js';

/** What the events would change if they were sent and the books closed through a date. Nothing is stored. */
export class GetQuote extends Query<Quote> {
  constructor(
    readonly events: readonly BillingEvent[],
    readonly options: { readonly through?: PlainDate; readonly entriesPerKind: number },
  ) {
    super();
  }
}

function checkAccounts(accounts: ReadonlyMap<string, unknown>): void {
  if (accounts.has(EVERY_ACCOUNT)) {
    throw new Refusal([
      { field: 'accountId', message: 'must name one account: a quote on the stored books does not take "*"' },
    ]);
  }
  if (accounts.size > LIMITS.accountsPerQuote) {
    throw new Refusal(
      [{ message: `A quote takes at most ${LIMITS.accountsPerQuote} accounts, not ${accounts.size}` }],
      'too-large',
    );
  }
}

@QueryHandler(GetQuote)
export class GetQuoteHandler implements IQueryHandler<GetQuote> {
  constructor(
    @Inject(AccountReader) private readonly accounts: AccountReader,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute({ events, options }: GetQuote): Promise<Quote> {
    const today = this.clock.today();
    const through = options.through ?? horizonOf(events, today);
    const accounts = eventsByAccount(events);
    checkLookAhead('through', through, today);
    checkAccounts(accounts);
    const sheet = new QuoteSheet(through, options.entriesPerKind);
    for (const [accountId, hypothetical] of accounts) {
      const from = hypothetical
        .map((event) => ('effectiveOn' in event ? event.effectiveOn : through))
        .reduce(earlierOf, through);
      // Stored events with the same ids are read too, to tell a duplicate from a conflict.
      const named = hypothetical.flatMap((event) => [event.id, ...idsVoidedBy(event)]);
      const history = await this.accounts.historyOf(accountId, from, named);
      await patiently(sheet.compare(accountId, foldWith(history, []), foldWith(history, hypothetical)));
    }
    return sheet.quote();
  }
}
