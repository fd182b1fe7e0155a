import { sampleEvents } from '../support/sample-events.js';

// 5.6.14(O), for cancelling on 1 May 2023 with one SAL left: 181.58 x (50% x 8 months + 10% x 24 months) for each SAL.
export const ON_COMMITMENT = '3486.34';
export const ON_ONE_SAL = '1162.11';
export const DIFFERENCE = '-2324.23';

export const cancelledPlan = (accountId: string) => [
  ...Object.values(sampleEvents(accountId)),
  { id: 'e5', type: 'plan.cancelled', accountId, effectiveOn: '2023-05-01', planId: 'p' },
];

export const choice = (accountId: string, id: string, readings = ['in-service-base'], effectiveOn = '2023-02-01') => ({
  id,
  type: 'readings.chosen',
  accountId,
  effectiveOn,
  readings,
});
