export * from './bill.js';
export * from './tariffs.js';
export { ninetyPercentOf } from './ds1-ettvp/variant.js';
export { tiscMonths } from './ds3-tvp/termination.js';
export { termsFor as oppTermsFor } from './opp/plan.js';
