import type { Account, Circuit } from '#engine';

/** 2.11.1.1(D): while the commitment runs, a DS1 leaves its OPP free of termination liability. */
export const waivesLiability = (account: Account, { shape }: Circuit): boolean =>
  shape.service === 'ds1' && account.runningPlans('ds1-portability').length > 0;
