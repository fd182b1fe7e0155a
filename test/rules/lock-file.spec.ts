import { readFileSync } from 'node:fs';

test('the lock file ties no package to a registry', () => {
  const { packages } = JSON.parse(readFileSync(new URL('../../package-lock.json', import.meta.url), 'utf8'));
  expect(Object.keys(packages)).toContain('node_modules/kafkajs');
  expect(Object.keys(packages).filter((path) => packages[path].resolved)).toEqual([]);
});
