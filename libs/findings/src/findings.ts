import { EVERY_ACCOUNT, type Finding } from '#contract';
import { backBilling, generalBackBilling } from './back-billing.js';
import { doubtfulCorrections } from './doubtful-correction.js';
import type { AccountFacts, GeneralFacts } from './facts.js';
import { farFuture } from './far-future.js';
import { asFindings, clearedIn } from './finding.js';
import { History } from './history.js';
import { lettersDue } from './letter-due.js';
import { lookAlikeCircuits } from './look-alike-id.js';
import { newAccount } from './new-account.js';
import { possibleDuplicates } from './possible-duplicate.js';
import { sameDayChanges } from './same-day-changes.js';
import { generalTariffDoubts, tariffDoubts } from './tariff-checks.js';
import { voidsThatHitNothing } from './void-hits-nothing.js';
import { willBeRejected } from './will-be-rejected.js';

export function findingsOf(facts: AccountFacts): Finding[] {
  const history = new History(facts.arrivals);
  const { events, inForce } = history;
  const doubts = [
    ...willBeRejected(history, facts),
    ...voidsThatHitNothing(history, facts.correctedHolds),
    ...doubtfulCorrections(history),
    ...possibleDuplicates(inForce),
    ...lookAlikeCircuits(inForce),
    ...newAccount(history, facts),
    ...backBilling(history, facts),
    ...farFuture(inForce, facts.today),
    ...sameDayChanges(inForce),
    ...tariffDoubts(facts, inForce),
    ...lettersDue(facts, inForce),
  ];
  return asFindings(facts.accountId, doubts, clearedIn(events));
}

export function generalFindingsOf(facts: GeneralFacts): Finding[] {
  const history = new History(facts.arrivals);
  const { events, inForce } = history;
  const doubts = [
    ...voidsThatHitNothing(history, facts.correctedHolds),
    ...doubtfulCorrections(history),
    ...generalBackBilling(history, facts),
    ...farFuture(inForce, facts.today),
    ...generalTariffDoubts(inForce),
  ];
  return asFindings(EVERY_ACCOUNT, doubts, clearedIn(events));
}
