import { buffer } from 'node:stream/consumers';
import { workbookOf } from '#files';
import { contentDisposition } from '../../apps/api/src/routes/documents/download.js';
import { Pages } from '../../libs/files/src/write/pdf/pages.js';
import { inVisualOrder, startsRightToLeft } from '../../libs/files/src/write/pdf/visual-order.js';
import { pdfPages, workbookSheets } from '../support/read-documents.js';

describe('a workbook', () => {
  const readBack = async (cells: any[]) => {
    const sheet = { name: 'Cells', columns: [{ heading: 'cell' }], batches: [cells.map((cell) => [cell])] };
    const [, ...rows] = workbookSheets(await buffer(workbookOf([sheet]))).Cells;
    return rows.map(([cell]) => cell);
  };

  test('keeps text as text, whatever it looks like', async () => {
    const texts = [
      '=1+1',
      '+1',
      '@SUM(A1)',
      '007',
      '12E3',
      '2024-01-01',
      '<b>&amp;"</b>',
      ' a\r\nb ',
      '東京 😀',
      '#N/A',
    ];
    expect(await readBack(texts)).toEqual(texts.map((text) => [text, 's']));
  });

  test('spells the characters that XML cannot hold', async () => {
    expect((await readBack(['a\u0007\uffff']))[0][0]).toBe('a_x0007__xFFFF_');
  });

  test('has numbers and dates, but leaves as text an amount that a spreadsheet would round', async () => {
    const cells = ['-0.10', '9999999999999.99', '99999999999999.99'].map((number) => ({ number }));
    expect(await readBack([...cells, { date: '2024-02-29' }])).toEqual([
      [-0.1, 'n'],
      [9999999999999.99, 'n'],
      ['99999999999999.99', 's'],
      ['2024-02-29 00:00:00', 'd'],
    ]);
  });
});

describe('a PDF', () => {
  async function printed(text: string) {
    const pages = await Pages.open({ title: 'Test', author: '', date: '2024-01-31', footer: '' });
    pages.paragraph(text);
    return pdfPages(pages.end());
  }

  test.each([
    'Łódź Żółć',
    'Ростелеком',
    'Ελλάδα',
    'Việt Nam',
    'Հայաստան',
    'שלום עולם',
    'مرحبا بكم',
    '(a) \\ <b> %%EOF',
  ])('prints %s', async (text) => {
    expect(await printed(text)).toEqual([`${text} Page 1 `]);
  });

  test('gives the number of a character that it cannot print, and says so', async () => {
    expect((await printed('東 a\u202eb'))[0]).toMatch(/^\[U\+6771\] a\[U\+202E\]b .*is the Unicode number of/);
  });

  test('loses nothing of a word that is longer than a page', async () => {
    const pages = await printed('W'.repeat(5_000));
    expect([pages.length, pages.join('').match(/W/g).length]).toEqual([2, 5_000]);
  });

  test.each([
    ['אב גד 12', '12 גד אב'],
    ['אב (גד) Tel Co', 'Tel Co (גד) אב'],
    ['To אב גד, 3 lines', 'To 3 ,גד אב lines'],
  ])('orders the words of %s for drawing', (line, drawn) => {
    expect(inVisualOrder(line, startsRightToLeft(line)).join('')).toBe(drawn);
  });
});

test("a user's text cannot leave the file name in a header", () => {
  expect(contentDisposition('../a"\r\n;ł', 'pdf')).toBe(
    `attachment; filename="_a__.pdf"; filename*=UTF-8''_a_%C5%82.pdf`,
  );
});
