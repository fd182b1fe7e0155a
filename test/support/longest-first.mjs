import Sequencer from '@jest/test-sequencer';

// On a new machine Jest has no timings and goes by file size, which would leave these to run alone at the end.
const LONGEST =
  /\/(package|settling-any-order|console|console-month|faults|requests|events-topic|invoices|kafka-cluster)\.spec\.ts$/;

export default class LongestFirst extends Sequencer {
  sort(tests) {
    const sorted = super.sort(tests);
    return [...sorted.filter(({ path }) => LONGEST.test(path)), ...sorted.filter(({ path }) => !LONGEST.test(path))];
  }
}
