// A client that stops sending or reading must not hold a database connection, or delay a shutdown, for ever.
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { eventually, queryOnce } from '../support/index.js';
import { sampleEvents } from '../support/sample-events.js';
import { ADMIN_KEY, startService, toNdjson, type RunningService } from '../support/termledger.js';

const TIMEOUT_MS = 2_000;
const HEADERS = `Host: here\r\nAuthorization: Bearer ${ADMIN_KEY}\r\nContent-Type: application/json\r\n`;
const sockets: Socket[] = [];
let service: RunningService;

/** Sends some text, and reads nothing. */
async function stallAfter(text: string, { url } = service) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => undefined);
  sockets.push(socket);
  await once(socket, 'connect');
  socket.write(text);
  return socket;
}

const openTransactions = () =>
  queryOnce(
    service.settings.DATABASE_URL!,
    'SELECT FROM pg_stat_activity WHERE datname = current_database() AND xact_start IS NOT NULL ' +
      "AND application_name = 'termledger'",
  );

beforeAll(async () => {
  service = await startService({ TERMLEDGER_CLIENT_TIMEOUT_MS: String(TIMEOUT_MS) }, ['serve', '--role', 'api']);
});
afterAll(() => {
  for (const socket of sockets) socket.destroy();
  return service.stop();
});

test('a download that nobody reads is cut off, and its transaction ends', async () => {
  // These events make a bundle of 30 MB, which is more than the sockets' buffers hold.
  const meta = { padding: 'x'.repeat(60_000) };
  const { oregon } = sampleEvents('large');
  const events = Array.from({ length: 500 }, (_, at) => ({ ...oregon, id: `e${at}`, meta }));
  expect((await service.run(['import', '-'], toNdjson(events))).status).toBe(0);
  await stallAfter(`GET /v1/audit-bundle HTTP/1.1\r\n${HEADERS}\r\n`);
  await eventually(() => expect(service.output.stderr).toMatch(/audit-bundle.*Hung up on a stalled client/));
  await eventually(async () => expect(await openTransactions()).toEqual([]));
});

test.each([
  ['nothing', ''],
  ['half of its headers', 'POST /v1/events HTTP/1.1\r\n'],
  ['half of its body', `POST /v1/events HTTP/1.1\r\n${HEADERS}Content-Length: 100\r\n\r\n{"id":`],
])('a client that sends %s is hung up on', async (_, text) => {
  const socket = (await stallAfter(text)).resume();
  await eventually(() => expect(socket.closed).toBe(true));
});

test('a client that waits for slow work is answered', async () => {
  const holder = new pg.Client(service.settings.DATABASE_URL);
  await holder.connect();
  await holder.query('BEGIN; LOCK events IN SHARE MODE');
  const answer = service.request('/v1/events', sampleEvents('patient').enrolled);
  await sleep(TIMEOUT_MS + 1_000);
  await holder.end();
  expect((await answer).body).toEqual({ accepted: 1, duplicates: 0 });
});

test('SIGTERM does not wait for a connection that a browser opened in advance', async () => {
  const patient = await startService({ ...service.settings, TERMLEDGER_CLIENT_TIMEOUT_MS: '600000' });
  await stallAfter('', patient);
  await patient.request('/healthz');
  let status;
  void patient.stop().then((ended) => (status = ended.status));
  await eventually(() => expect(status).toBe(0));
});
