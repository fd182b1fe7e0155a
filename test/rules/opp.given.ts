import { enroll, existing } from './given.js';

// Zone 1, month-to-month and for 1, 3 and 5 years:
//   DS1 channel termination  $150.00, $142.50, $127.50, $112.50
//   DS3 channel termination  $2,400, $2,100, $1,000, $900
//   Switched DS1 entrance    $60, $57, $51, $45
//   Switched DS3 entrance    $1,757.50, none, $1,200, $900
export const START = '2015-01-01';
export const opp = (termYears, fields?) => enroll(START, 'opp', termYears, fields);
export const termination = (quantity = 1, zone = 1) => ({ element: 'channel-termination', zone, quantity });
export const entrance = { element: 'entrance-facility', zone: 1 };
export const ds1 = (id = 'c', fields?) => existing(START, id, 'ds1', termination(), fields);
export const ds3 = (id = 'c', zone = 1) => existing(START, id, 'ds3', termination(1, zone));

/** `[date, amount, option]` of each termination liability. */
export const liability = (ledger) =>
  ledger.of('termination-liability').map(({ date, amount, details }) => [date, amount, details.option]);
export const minimum = (ledger) => ledger.amounts('minimum-period-charge');
export const months = (ledger, ...periods) => periods.map((period) => ledger.month(period));
