import { runCommand } from '../support/termledger.js';

test.each([
  ['bill', ['--through <date>']],
  ['close', ['--through <date>']],
  ['forecast', ['--account <id>']],
  ['replay', ['--account <id>', '--on <date>']],
  ['statement', ['--account <id>', '--period <month>']],
  ['totals', ['--period <month>']],
  ['keys create', ['--role <role>']],
  // These two take --through and --account as well, but can do without them.
  ['quote', []],
  ['export', []],
])('the help of %s shows %j as required, and no other option', async (name, required) => {
  const { stdout } = await runCommand([...name.split(' '), '--help']);
  expect(stdout).toContain(['Usage: termledger', name, ...required, '[options]'].join(' '));
  expect(stdout.match(/--\S+ <\w+>(?= +\(required\))/g) ?? []).toEqual(required);
  expect(stdout).not.toContain('(required) only');
});
