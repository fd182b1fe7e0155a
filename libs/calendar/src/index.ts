export * from './plain-date.js';
export * from './thirty-day-month.js';
