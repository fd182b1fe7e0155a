import { firstOfNextMonth } from '#calendar';
import type { EventOf, PlanChangeReason } from '#contract';
import { contentOfCharge, deny, type Account, type Appointment } from '#engine';
import { expiryOrGraceEnd, type Grace } from '../common/grace.js';
import { checkReceipt, checkTermOffered, firstTerm, openPlan, postPlanChange, termFrom } from '../common/term.js';
import { noDs3sLeft } from './ascending-ds3.js';
import { checkOfferedFor } from './membership.js';
import { settleEqualMoves } from './new-opp.js';
import { TERMS, type Opp } from './plan.js';
import { liabilitiesForTerm } from './termination.js';

const freshTerm = ({ today }: Account): Pick<Opp, 'protectedSince' | 'ds3s' | 'longerTerm'> => ({
  protectedSince: today,
  ds3s: noDs3sLeft(),
  longerTerm: null,
});

export function enroll(account: Account, event: EventOf<'plan.enrolled'>): void {
  const plan: Opp = {
    ...firstTerm(event, TERMS),
    ...freshTerm(account),
    commitment: null,
    owedUnlessJoined: [],
    equalMoves: [],
    lastAddedOn: null,
  };
  checkReceipt(event);
  openPlan(account, plan, '2.11.1.1(A)');
}

function checkNewTerm(account: Account, plan: Opp, termYears: number): void {
  checkTermOffered(termYears, TERMS);
  for (const service of [...account.shapesOn(plan).keys()].map((shape) => shape.service).sort())
    checkOfferedFor(service, termYears);
}

function beginTerm(account: Account, plan: Opp, termYears: number, reason: PlanChangeReason, clause: string): void {
  Object.assign(plan, termFrom(account.today, termYears), freshTerm(account));
  postPlanChange(account, plan, reason, clause);
}

/** 2.11.1.1(F): a longer term is free, and starts on the next bill day. */
export function increaseTerm(account: Account, plan: Opp, { termYears }: EventOf<'term.increased'>): void {
  if (plan.status !== 'active') deny('term-expired', `The term expired on ${plan.termEnd}; renew it instead`);
  checkNewTerm(account, plan, termYears);
  if (termYears <= plan.termYears) deny('term-not-longer', `The running term is already ${plan.termYears} years`);
  plan.longerTerm = { termYears, startsOn: firstOfNextMonth(account.today) };
}

/**
 * 2.11.1.1(E)(3), (F), (G): before expiry, a renewal for a longer term is free, and one for a shorter term owes
 * termination liability. An equal term is free only if a circuit joins it today, so its liability waits for the day's
 * end.
 */
export function renew(account: Account, plan: Opp, event: EventOf<'plan.renewed'>): void {
  checkNewTerm(account, plan, event.termYears);
  const isEarly = plan.status === 'active';
  const liabilities = isEarly && event.termYears <= plan.termYears ? liabilitiesForTerm(account, plan, event) : [];
  for (const [{ id: circuitId }, charge] of liabilities) {
    for (const content of contentOfCharge(charge)) {
      if (event.termYears < plan.termYears) account.journal.post({ planId: plan.id, circuitId }, content);
      else plan.owedUnlessJoined.push({ on: account.today, eventId: event.id, circuitId, content });
    }
  }
  beginTerm(account, plan, event.termYears, 'renewed', isEarly ? '2.11.1.1(E)' : '2.11.1.1(G)');
}

function chargeRenewal(account: Account, plan: Opp): void {
  for (const { circuitId, content, eventId } of plan.owedUnlessJoined)
    account.journal.post({ planId: plan.id, circuitId }, content, eventId);
  plan.owedUnlessJoined = [];
}

/** 2.11.1.1(G): an expired plan bills on until the customer chooses. */
const GRACE: Grace<Opp> = {
  clause: '2.11.1.1(G)',
  options: () => ['plan.renewed', 'plan.cancelled'],
  otherwise: 'its circuits bill at monthly extension rates',
};

export function appointments(plan: Opp): (Appointment | undefined)[] {
  const { longerTerm } = plan;
  const [owed] = plan.owedUnlessJoined;
  const [move] = plan.equalMoves;
  return [
    longerTerm?.startsOn === plan.termEnd ? undefined : expiryOrGraceEnd(plan, GRACE),
    longerTerm === null
      ? undefined
      : {
          kind: 'new-term',
          on: longerTerm.startsOn,
          keep: (account): void => beginTerm(account, plan, longerTerm.termYears, 'term-increased', '2.11.1.1(F)'),
        },
    owed && { kind: 'charge', on: owed.on, keep: (account): void => chargeRenewal(account, plan) },
    move && { kind: 'charge', on: move.on, keep: (account): void => settleEqualMoves(account, plan) },
  ];
}
