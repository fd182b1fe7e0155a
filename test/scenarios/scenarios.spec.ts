import { bill } from '#plans';
import { expectScenario, SCENARIOS, shuffled } from './scenario.js';

describe.each(SCENARIOS)('$name', (scenario) => {
  test(`${scenario.title}`, () => {
    expectScenario(scenario, [...bill(scenario.eventsFor(), scenario.through)]);
  });

  test('holds with the events in another order', () => {
    expectScenario(scenario, [...bill(shuffled(scenario.eventsFor(), 7), scenario.through)]);
  });
});
