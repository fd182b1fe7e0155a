import { migrate } from '#store';
import { sampleEvents } from '../support/sample-events.js';
import { runCommand, startService } from '../support/termledger.js';
import { startTlsPostgres } from '../support/tls-postgres.js';

let server: Awaited<ReturnType<typeof startTlsPostgres>>;
const trusting = (file: string) => `${server.url}?sslmode=verify-full&sslrootcert=${encodeURIComponent(file)}`;

beforeAll(async () => {
  server = await startTlsPostgres();
});
afterAll(() => server.stop());

test('migrations and the service work over verified TLS', async () => {
  const settings = { DATABASE_URL: trusting(server.certificate) };
  expect(await runCommand(['migrate'], settings)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('001'),
    stderr: '',
  });
  const service = await startService(settings);
  try {
    const { enrolled, oregon } = sampleEvents('a');
    await service.request('/v1/events', [enrolled, oregon]);
    expect((await service.request('/v1/closes', { through: '2023-01-31' })).body.total).toBe('181.58');
  } finally {
    await service.stop();
  }
});

test.each([
  ['another authority', () => trusting(server.otherCertificate), /self-signed certificate/],
  ["the system's authorities", () => `${server.url}?sslmode=verify-full`, /self-signed certificate/],
  ['another host name', () => trusting(server.certificate).replace('127.0.0.1', 'localhost'), /does not match/],
  ['a missing file', () => trusting(`${server.certificate}.missing`), /ENOENT.*server\.crt\.missing/],
  ['no TLS', () => server.url, /no encryption/],
])('no connection is made with %s', async (_case, url, reason) => {
  await expect(migrate(url())).rejects.toThrow(reason);
});

test('a server that offers no TLS is refused, in one line', async () => {
  const DATABASE_URL = `${process.env.TEST_DATABASE_URL}?sslmode=verify-full`;
  expect(await runCommand(['migrate'], { DATABASE_URL })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: cannot open the database at DATABASE_URL: .*does not support SSL.*\n$/),
  });
});
