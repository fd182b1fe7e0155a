import type { PlanChangeReason } from '#contract';
import { deny } from '#engine';
import type { ReviewedPlan } from './review.js';

export function checkCommitment(commitment: number | undefined, least: number): number {
  if (commitment === undefined) deny('commitment-required', `The plan needs a commitment of at least ${least}`);
  if (commitment < least) deny('commitment-too-low', `The commitment must be at least ${least}, not ${commitment}`);
  return commitment;
}

/**
 * [renewal-commitment] A free new or longer term cannot lower the commitment, or it would avoid the price of a
 * decrease.
 */
export function checkNotLowered(plan: { commitment: number }, commitment: number): void {
  if (commitment < plan.commitment) {
    deny(
      'decrease-not-allowed',
      `A free change of term cannot lower the commitment from ${plan.commitment} to ${commitment}`,
    );
  }
}

export function reasonForChange(from: number, to: number): PlanChangeReason {
  if (to === from) return 'commitment-confirmed';
  return to > from ? 'commitment-increased' : 'commitment-decreased';
}

/** Sets the commitment that the customer sent. Even an unchanged number counts as an answer to an open window. */
export function acceptCommitment(plan: ReviewedPlan, commitment: number): PlanChangeReason {
  const reason = reasonForChange(plan.commitment, commitment);
  plan.commitment = commitment;
  if (plan.window !== null) plan.window.isAnswered = true;
  return reason;
}

/** Returns the volume level that a quantity falls in. A quantity below every level gets the lowest. */
export const levelFor = (levels: readonly number[], quantity: number): number | undefined =>
  levels.findLast((level) => level <= quantity) ?? levels[0];
