import { readdirSync } from 'node:fs';
import { Command } from 'commander';
import { guardOptions } from '../../apps/cli/src/option-guard.js';
import { queryOnce } from '../support/database.js';
import { ADMIN_KEY, ROOT, startService, toNdjson, type RunningService } from '../support/termledger.js';
import { added, disconnected, rate } from './settling-harness.js';

// That file finds package.json from its place in the build, and the commands are loaded here from their source.
jest.mock('../../apps/cli/src/package.js', () => ({ VERSION: '0', inPackage: (path: string) => path }));

let service: RunningService;
const log = () => queryOnce(service.settings.DATABASE_URL!, 'TABLE events');
const naming = (text: string) => [expect.stringContaining(text)];
const forAll = rate('general', '2015-02-01', '95.00', '*');
const TABLE = 'plan,state,monthly\nmonth-to-month,OR,99.00\n';
const FOR_TABLE = 'ratesAccount=a&ratesEffectiveOn=2015-06-01';

beforeAll(async () => {
  service = await startService({}, ['serve', '--role', 'api']);
  await service.request('/v1/events', [rate('r', '2015-01-01', '90.00', '*'), added('1', '2015-01-01')]);
  await service.request('/v1/closes', { through: '2015-01-31' });
});
afterAll(() => service.stop());

async function operations() {
  const { paths } = (await service.request('/openapi.json')).body;
  return Object.entries<any>(paths)
    .filter(([path]) => path.startsWith('/v1/'))
    .flatMap(([path, methods]) =>
      Object.entries<any>(methods).map(([method, operation]) => ({
        method: method.toUpperCase(),
        path: path.replace('{accountId}', 'a').replace(/\{\w+\}/g, '1'),
        query: (operation.parameters ?? []).filter((one) => one.in === 'query'),
        takesSheet: Boolean(operation.requestBody && !operation.requestBody.content['application/json']),
        fields: Object.keys(operation.requestBody?.content['application/json']?.schema.properties ?? {}),
        answer: operation.responses['200']?.content?.['application/json']?.schema,
      })),
    );
}

const mayRepeat = (schema) => [schema, ...(schema.anyOf ?? [])].some(({ type }) => type === 'array');

async function call(method: string, path: string, body?: object) {
  const headers = { authorization: `Bearer ${ADMIN_KEY}`, ...(body && { 'content-type': 'application/json' }) };
  const response = await fetch(service.url + path, { method, headers, body: body && JSON.stringify(body) });
  const text = `${await response.text()}${response.headers.get('termledger-warning') ?? ''}`;
  return { request: `${method} ${path}`, status: response.status, text };
}

describe('every route in the OpenAPI document', () => {
  test('a write refuses by name what is unknown, misspelt, misplaced or repeated', async () => {
    const writes = (await operations()).filter(({ method }) => method !== 'GET');
    expect(writes.map(({ path }) => path)).toEqual(expect.arrayContaining(['/v1/events', '/v1/incidents/1/clear']));
    const before = await log();
    for (const { method, path, query, fields, takesSheet } of writes) {
      const names: string[] = query.map(({ name }) => name);
      const refused = async (name: string, search: string, body: object = {}) =>
        expect(await call(method, path + search, body)).toMatchObject({
          status: 422,
          text: expect.stringContaining(`"field":"${name}"`),
        });
      const misspelt = [...names, ...fields].flatMap((name) => [name.toUpperCase(), `${name}x`]);
      const misplaced = fields.filter((name) => !names.includes(name));
      for (const name of ['customer', ...misspelt, ...misplaced]) await refused(name, `?${name}=x`);
      for (const { name, schema } of query) if (!mayRepeat(schema)) await refused(name, `?${name}=1&${name}=0`);
      if (path !== '/v1/previews') await refused('dry_run', '?dry_run=true');
      if (takesSheet) continue;
      for (const name of ['stray', ...names.filter((one) => !fields.includes(one))])
        await refused(name, '', { ...added('2', '2015-01-01'), [name]: 'x' });
    }
    expect(await log()).toEqual(before);
  });

  test('a read that answers names the parameter that it ignored, and the account that it does not know', async () => {
    const samples = { q: 'a', through: '2015-01-31', on: '2015-01-31', period: '2015-01', from: '2015-01' };
    let answered = 0;
    for (const { method, path, query } of await operations()) {
      if (method !== 'GET') continue;
      const needed = query.filter(({ required }) => required).map(({ name }) => `${name}=${samples[name]}&`);
      const mistakes = ['stray=1', ...(query.some(({ name }) => name === 'accountId') ? ['accountId=stray'] : [])];
      for (const mistake of mistakes) {
        const answer = await call(method, `${path}?${needed.join('')}${mistake}`);
        if (answer.status !== 200) expect([404, 422]).toContain(answer.status);
        else
          expect(answer).toMatchObject({
            text: expect.stringMatching(/stray\\?" has no events|stray: is not a known/),
          });
        if (answer.status === 200) answered++;
      }
    }
    expect(answered).toBeGreaterThanOrEqual(4);
  });

  test('an answer with fields documents its warnings', async () => {
    const answers = (await operations()).filter(({ answer }) => answer?.properties);
    expect(answers.length).toBeGreaterThan(20);
    expect(answers.filter(({ answer }) => !answer.properties.warnings)).toEqual([]);
  });
});

describe('over HTTP', () => {
  test.each([
    ['/v1/events?dryRun=true', [forAll], 'POST /v1/previews'],
    ['/v1/events?dryRun', [forAll], 'dryRun'],
    ['/v1/events?simulate=1', [forAll], 'simulate'],
    ['/v1/events?commit=false', [forAll], 'commit'],
    [`/v1/events?${FOR_TABLE}&cause=fcc`, TABLE, 'did you mean ratesCause?'],
    [`/v1/events?${FOR_TABLE}&rates-cause=fcc`, TABLE, 'did you mean ratesCause?'],
    [`/v1/previews?${FOR_TABLE}&cuase=fcc`, TABLE, 'did you mean ratesCause?'],
    ['/v1/events?ratesAccount=a', [forAll], 'ratesAccount'],
    ['/v1/events?ratesCause=fcc', [forAll], 'ratesCause'],
    ['/v1/events?ratesEffectiveOn=2016-01-01', [forAll], 'ratesEffectiveOn'],
    ['/v1/events?accountId=a', [forAll], 'accountId'],
    ['/v1/closes?acountId=a', { through: '2015-02-28' }, 'did you mean accountId?'],
    ['/v1/closes?preview=true', { through: '2015-02-28' }, 'use dryRun'],
  ])('%s is refused, and stores nothing', async (path, body, words) => {
    const before = await log();
    expect(await service.request(path, body)).toMatchObject({ status: 422, body: { detail: naming(words)[0] } });
    expect(await log()).toEqual(before);
  });

  test.each(['trace=7', '_=1', 'source=crm', 'requestId=9', 'dryRun=false', 'accountId=a', 'ratesAccount=a'])(
    'events sent with ?%s, as release 0.1.0 allowed, are recorded with a warning',
    async (search) => {
      expect((await service.request(`/v1/events?${search}`, added(search, '2015-03-01'))).body).toMatchObject({
        accepted: 1,
        warnings: naming(search.split('=')[0]!),
      });
    },
  );

  test('a close, a quote and a preview that do what was meant warn of the rest', async () => {
    const warnings = async (path: string, body: unknown) => (await service.request(path, body)).body.warnings;
    expect(await warnings('/v1/closes?trace=7', { through: '2015-01-31' })).toEqual(naming('trace'));
    expect(await warnings('/v1/quotes?ratesAccount=b', { ...forAll, accountId: 'a' })).toEqual(naming('ratesAccount'));
    expect(await warnings('/v1/previews?dryRun=true', forAll)).toEqual(naming('dryRun'));
    expect(await warnings('/v1/previews?ratesEffectiveOn=1+Feb+2015', forAll)).toEqual(naming('had no effect'));
    const { status, body } = await service.request(`/v1/previews?${FOR_TABLE}&ratesCause=fcc`, TABLE);
    expect([status, body.warnings]).toEqual([200, undefined]);
  });

  test('a file carries its warning in a header', async () => {
    const { status, text } = await call('GET', '/v1/ledger?format=csv&accountId=%C5%82');
    expect([status, text]).toEqual([200, expect.stringContaining('account "%C5%82" has no events')]);
  });
});

/** The commands that have an action, each guarded as the program guards it, with the action replaced. */
async function commands(args: string[] = []) {
  const program = new Command('termledger').exitOverride().configureOutput({ writeErr: () => undefined });
  for (const file of readdirSync(`${ROOT}/apps/cli/src/commands`)) {
    const name = file.replace(/\.ts$/, '');
    (await import(`../../apps/cli/src/commands/${name}.js`)).define(program.command(name));
  }
  guardOptions(program, args);
  const leaves = (command: Command, words: string[]): { command: Command; words: string[] }[] =>
    command.commands.length === 0
      ? [{ command: command.action(() => undefined), words }]
      : command.commands.flatMap((below) => leaves(below, [...words, below.name()]));
  return { program, leaves: leaves(program, []) };
}

function valuesFor({ argChoices, flags }: Command['options'][number]): string[] {
  if (argChoices) return [argChoices[0]!, argChoices.at(-1)!];
  if (flags.includes('<date>')) return ['2015-01-30', '2015-01-31'];
  return flags.includes('<month>') ? ['2015-01', '2015-02'] : ['1', '2'];
}

function leastFor(command: Command, except?: string): string[] {
  const needed = command.options.filter(({ mandatory, long }) => mandatory && long !== except);
  return [
    ...command.registeredArguments.filter(({ required }) => required).map(() => '1'),
    ...needed.flatMap((option) => [option.long!, valuesFor(option)[0]!]),
  ];
}

describe('every command', () => {
  /** Parses the arguments, and gives what was refused or warned of. */
  async function outcome(args: string[]) {
    const [write, warned] = [console.error, [] as string[]];
    console.error = (line) => warned.push(line);
    try {
      const { program, leaves } = await commands(args);
      await program.parseAsync(args, { from: 'user' });
      const kept = leaves.flatMap(({ command }) => Object.values(command.opts()));
      return { args, said: warned.join('\n'), isRefused: false, kept };
    } catch (error) {
      return { args, said: JSON.stringify(error.problems ?? error.message), isRefused: true, kept: [] };
    } finally {
      console.error = write;
    }
  }

  test('names an option that is unknown, repeated, or left without its value', async () => {
    const { leaves } = await commands();
    expect(leaves.length).toBeGreaterThan(20);
    for (const { command, words } of leaves) {
      const least = [...words, ...leastFor(command)];
      expect(await outcome(least)).toMatchObject({ said: '', isRefused: false });
      expect(await outcome([...least, '--stray'])).toMatchObject({ said: naming('--stray')[0], isRefused: true });
      for (const option of command.options.filter(({ required, variadic }) => required && !variadic)) {
        const [flag, start] = [option.long!, [...words, ...leastFor(command, option.long)]];
        expect(await outcome([...start, flag, '--dry-run'])).toMatchObject({ said: naming(flag)[0] });
        const [first, second] = valuesFor(option) as [string, string];
        const twice = await outcome([...start, flag, first, flag, second]);
        const collects = twice.kept.some(Array.isArray);
        expect(twice).toMatchObject({ said: collects ? '' : naming(flag)[0] });
        if (['close', 'import', 'rebuild', 'republish', 'migrate'].includes(words[0]!))
          expect(twice).toMatchObject({ isRefused: flag !== '--format' });
      }
    }
  });

  test('that reads the database for one account says so if there is no such account', async () => {
    const { leaves } = await commands();
    // A key may be made for an account that is still to come, and `republish` needs Kafka.
    const asking = leaves.filter(
      ({ command, words }) =>
        command.options.some(({ long }) => long === '--account') && !['keys', 'republish'].includes(words[0]!),
    );
    expect(asking.length).toBeGreaterThanOrEqual(10);
    const filled = ['element=sal', 'cdl=secondary', 'installedOn=2020-01-01'];
    const sheets = {
      inventory: ['examples/inventory/circuits.xlsx', '--ban=*', ...filled.map((pair) => `--set=${pair}`)],
      reconcile: ['examples/audit/bill.xlsx', '--period=2024-03'],
    };
    const silent: string[] = [];
    for (const { command, words } of asking) {
      const account = `stray-${words.join('-')}`;
      const least = sheets[words[0]!] ?? leastFor(command, '--account');
      const { stderr } = await service.run([...words, ...least, '--account', account]);
      if (!stderr.includes(account)) silent.push(`${words.join(' ')}: ${stderr}`);
    }
    expect(silent).toEqual([]);
  }, 240_000);
});

describe('in the shell', () => {
  test.each([
    ['close --through 2015-02-28 --account a --account b', '--account: is given more than once'],
    ['close --through 2015-02-28 --digest --dry-run', '--digest: took --dry-run for its value'],
    ['import - --rates-account a', 'own accountId is not "a"'],
  ])('%s is refused, and stores nothing', async (line, words) => {
    const before = await log();
    expect(await service.run(line.split(' '), toNdjson([forAll]))).toMatchObject({
      status: 2,
      stderr: naming(words)[0],
    });
    expect(await log()).toEqual(before);
  });

  test('a read goes on, and warns', async () => {
    const line = 'bill - --through 2015-01-01 --through 2015-02-01 --rates-account a';
    expect(await service.run(line.split(' '), toNdjson([forAll]))).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/warning: --through[^]*warning: .*--rates-account/),
    });
  });

  test('an import calls a rejection by its name', async () => {
    const { stdout } = await service.run(['import', '-'], toNdjson([disconnected('ghost', '2015-01-05')]));
    expect(stdout).toContain('Rejected 1 event');
    expect(stdout).not.toContain('Posted');
  });
});
