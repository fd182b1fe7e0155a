export * from './arrivals.js';
export * from './provenance.js';
