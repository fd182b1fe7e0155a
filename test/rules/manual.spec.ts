import { existsSync, readdirSync, readFileSync } from 'node:fs';
import * as contract from '#contract';
import { bill } from '#plans';

const docs = new URL('../../docs/', import.meta.url);
const page = (path: string) => readFileSync(new URL(path, docs), 'utf8');
const events = page('reference/events.md');
const entries = page('reference/entries.md');
const planPages = readdirSync(new URL('plans/', docs)).map((name) => `plans/${name}`);

const absentFrom = (text: string, words: readonly string[]) =>
  words.filter((word) => !text.includes(`\`${word}\``) && !text.includes(`\`${word}?\``));

const section = (text: string, heading: string) =>
  text.split(/^#+ /m).find((part) => part.startsWith(`${heading}\n`)) ?? '';

/** The cells of each table row, without heading rows and backticks. */
const rowsIn = (text: string) =>
  [...text.matchAll(/^\|(.+)\|$(?!\n\| *-)/gm)]
    .map(([, row]) => row.split('|').map((cell) => cell.trim().replaceAll('`', '')))
    .filter(([first]) => !first.startsWith('-'));

const eventsIn = (text: string) =>
  [...text.matchAll(/```(json|ndjson)\n(.*?)\n```/gs)]
    .flatMap(([, language, body]) => (language === 'json' ? [body] : body.split('\n')))
    .map((json) => contract.validateEvent(JSON.parse(json)));

const filesUnder = (folder: URL, ending: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith(ending));

const proseOf = (text: string) => text.replaceAll(/^```.*?^```/gms, '');

const relativeLinksIn = (path: string) =>
  [...proseOf(page(path)).matchAll(/\]\((?![a-z]+:)([^)\s]+)\)/g)].map(
    ([, link]) => new URL(link, new URL(path, docs)),
  );

/** The anchors that GitHub gives a page's headings. */
const anchorsIn = (text: string) =>
  [...proseOf(text).matchAll(/^#+ (.+)$/gm)].map(
    ([, heading]) =>
      `#${heading
        .toLowerCase()
        .replaceAll(/[^\w -]/g, '')
        .replaceAll(' ', '-')}`,
  );

const resolves = (link: URL) =>
  existsSync(link) && (link.hash === '' || anchorsIn(readFileSync(link, 'utf8')).includes(link.hash));

describe('the manual', () => {
  test.each([
    ['event type', contract.EVENT_TYPES],
    ['event field', contract.eventSchema.options.flatMap((option) => Object.keys(option.shape))],
    ['element key', Object.keys(contract.elementSchema.shape)],
    ['service', contract.SERVICES],
    ['element', contract.ELEMENT_NAMES],
    ['plan', contract.PLAN_NAMES],
  ])('names every %s', (_what, words) => {
    expect(absentFrom(events, words)).toEqual([]);
  });

  test.each([
    ['entry field', Object.keys(contract.storedEntrySchema.shape)],
    ['entry kind', contract.ENTRY_KINDS],
    ['fixed key of details', Object.values(contract.DETAILS_SCHEMAS).flatMap(({ shape }) => Object.keys(shape))],
    ['verdict and status', [...contract.verdictField.options, ...contract.planStatusField.options]],
  ])('names every %s', (_what, words) => {
    expect(absentFrom(entries, words)).toEqual([]);
  });

  test.each([
    ['Rejection codes', contract.REJECTION_CODES],
    ['Notice codes', contract.NOTICE_CODES],
    ['Reasons for a plan change', contract.PLAN_CHANGE_REASONS],
    ['Waivers', contract.WAIVER_REASONS],
    ['Upgrade conditions', contract.UPGRADE_CONDITIONS],
  ])('lists exactly the words of the contract under "%s"', (heading, words) => {
    const listed = rowsIn(section(entries, heading)).map(([word]) => word);
    expect(listed.sort()).toEqual(Object.keys(words).sort());
  });

  test.each(['reference/events.md', 'concepts/rates.md'])('shows only valid events in %s', (path) => {
    const shown = eventsIn(page(path));
    expect(shown.length).toBeGreaterThan(0);
    expect(shown.flatMap(({ problems }) => problems ?? [])).toEqual([]);
  });

  test.each(planPages)('has a worked case in %s that bills as it says', (path) => {
    const workedCase = section(page(path), 'Worked case');
    const promised = rowsIn(workedCase).map((cells) => cells.slice(0, 3));
    const [, through] = /--through ([\d-]+)/.exec(workedCase);
    const billed = [
      ...bill(
        eventsIn(workedCase).map(({ event }) => event),
        through,
      ),
    ];

    expect(promised.length).toBeGreaterThan(0);
    expect(billed.map(({ date, kind, amount }) => [date, kind, amount])).toEqual(expect.arrayContaining(promised));
  });

  test('gives every reading once, with its clause, choice and reason', () => {
    const named = rowsIn(page('reference/readings.md').split('## Unnamed choices')[0]);
    expect(named.map(([reading]) => reading).sort()).toEqual(Object.keys(contract.READINGS).sort());
    expect(named.filter((cells) => cells.filter(Boolean).length !== 4)).toEqual([]);
  });

  test.each(['../README.md', '../CHANGELOG.md', ...filesUnder(docs, '.md')])(
    'has no broken link or anchor in %s',
    (path) => {
      expect(
        relativeLinksIn(path)
          .filter((link) => !resolves(link))
          .map(String),
      ).toEqual([]);
    },
  );

  test('has every page linked from the README', () => {
    const linked = relativeLinksIn('../README.md').map(String);
    expect(filesUnder(docs, '.md').filter((path) => !linked.includes(new URL(path, docs).href))).toEqual([]);
  });

  test('maps every plan source file that cites a clause', () => {
    const plans = new URL('../libs/plans/src/', docs);
    const mapped = relativeLinksIn('reference/clauses.md').map(String);
    const citing = filesUnder(plans, '.ts')
      .filter((path) => !path.endsWith('.spec.ts'))
      .filter((path) => /\b\d+\.\d+\.\d+|\([A-Z]\)/.test(readFileSync(new URL(path, plans), 'utf8')));

    expect(citing.length).toBeGreaterThan(0);
    expect(citing.filter((path) => !mapped.includes(new URL(path, plans).href))).toEqual([]);
  });
});
