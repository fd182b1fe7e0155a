import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { sameContent, type PlanView } from '#contract';
import type { Fold } from '#engine';
import { QuoteSheet } from '#outlook';
import { listOf } from '../ledger/arrivals.js';
import { withVoidsMarked } from '../ledger/events-behind.js';
import { checked } from '../shared/arguments.js';
import { checkLookAhead, Clock } from '../shared/clock.js';
import { patiently } from '../shared/patiently.js';
import { PastReader } from './past-reader.js';
import { twoViewsSchema, type ReplayDifference, type TwoViews } from './replay-schemas.js';

/** Lists the differences between two replays of an account. */
export class CompareReplays extends Query<ReplayDifference> {
  constructor(
    readonly accountId: string,
    readonly views: TwoViews,
    readonly entriesPerKind: number,
  ) {
    super();
  }
}

function changedPlans(before: Fold, after: Fold): ReplayDifference['plans'] {
  const byId = (fold: Fold): Map<string, PlanView> => new Map(fold.plans().map((plan) => [plan.planId, plan]));
  const [from, to] = [byId(before), byId(after)];
  return [...new Set([...from.keys(), ...to.keys()])]
    .map((planId) => ({ planId, from: from.get(planId) ?? null, to: to.get(planId) ?? null }))
    .filter((plan) => !sameContent(plan.from, plan.to));
}

@QueryHandler(CompareReplays)
export class CompareReplaysHandler implements IQueryHandler<CompareReplays> {
  constructor(
    @Inject(PastReader) private readonly past: PastReader,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute({ accountId, views, entriesPerKind }: CompareReplays): Promise<ReplayDifference> {
    const { on, knownAt, fromOn = on, fromKnownAt } = checked(twoViewsSchema, views);
    checkLookAhead('on', on, this.clock.today());
    checkLookAhead('fromOn', fromOn, this.clock.today());
    const to = await this.past.read(accountId, knownAt);
    const from = await this.past.read(accountId, fromKnownAt ?? to.knownAt);
    const sheet = new QuoteSheet(on, entriesPerKind);
    await patiently(sheet.compare(accountId, from.fold, to.fold, fromOn));
    const [earlier, later] = from.knownAt < to.knownAt ? [from, to] : [to, from];
    const arrived = later.known.filter(({ recordedAt }) => recordedAt > earlier.knownAt);
    return {
      ...sheet.quote(),
      plans: changedPlans(from.fold, to.fold),
      arrived: listOf(withVoidsMarked(arrived, later.known)),
    };
  }
}
