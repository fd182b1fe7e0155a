import { csvLine } from './csv-line.js';
import { textTable } from './terminal.js';

test('text stays text in a spreadsheet, and amounts stay numbers', () => {
  expect(csvLine(['=1', '+1', '-1', '@a', 'a;=1', 'a"b', { number: '-1.50' }, null])).toBe(
    `'=1,'+1,'-1,'@a,"a;=1","a""b",-1.50,\n`,
  );
});

test('a line end of any kind stays inside its cell', () => {
  expect(csvLine(['a\nb', 'a\rb', '\t=1'])).toBe(`"a\nb","a\rb","'\t=1"\n`);
});

test('a table spells out control characters', () => {
  expect(textTable(['id', 'sum'], [['\u001b', '1']], { alignRight: ['sum'] })).toBe('id      sum\n\\u001b    1\n');
});
