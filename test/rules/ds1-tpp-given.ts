import { enroll, existing } from './given.js';

export const START = '2015-01-01';
export const tpp = (termYears, commitment, fields?) =>
  enroll(START, 'ds1-tpp', termYears, { commitment, states: ['CA'], ...fields });
export const ends = (quantity, state = 'CA') => ({ element: 'circuit-termination', state, quantity });
export const held = (quantity, id = 'c', state = 'CA') => existing(START, id, 'ds1', ends(quantity, state));
export const changes = (ledger) => ledger.details('plan-changed', 'reason', 'commitment').slice(1);
