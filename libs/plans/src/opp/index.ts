import type { PlanRules } from '#engine';
import { checkJoin, joined } from './membership.js';
import { rateBasis, type Opp } from './plan.js';
import { withholding } from './shared-use.js';
import { cancel, departing, noticeRunsOut, owedOnCancelling } from './termination.js';
import { appointments, enroll, increaseTerm, renew } from './terms.js';

/** The Optional Payment Plan, 2.11.1.1. It has no commitment and no review. */
export const opp: PlanRules<Opp> = {
  name: 'opp',
  clause: '2.11.1.1',
  leavesFirst: ['circuit.moved', 'circuit.upgraded', 'circuit.disconnected'],
  rateBasis,
  appointments,
  enroll,
  increaseTerm,
  renew,
  cancel,
  owedOnCancelling,
  noticeRunsOut,
  checkJoin,
  joined,
  departing,
  withholding,
};
