import { freshDatabase, queryOnce } from '../support/index.js';
import { startFailoverPostgres, type FailoverPostgres } from '../support/postgres-failover.js';

let postgres: FailoverPostgres;
beforeAll(async () => void (postgres = await startFailoverPostgres()), 240_000);
afterAll(() => postgres?.stop());

test('the pair that the tests use keeps every commit through failovers and a restart', async () => {
  const url = await freshDatabase(postgres.url);
  await queryOnce(url, 'CREATE TABLE ports (port integer)');
  const notePort = () => queryOnce(url, 'INSERT INTO ports VALUES (inet_server_port())');
  await notePort();
  await postgres.failover();
  await notePort();
  await postgres.restart(() => expect(notePort()).rejects.toThrow());
  await postgres.failover('read-only');
  await notePort();
  await postgres.failover();
  const ports = await queryOnce(url, 'SELECT port FROM ports');
  expect(ports).toHaveLength(3);
  expect(ports[1]).not.toEqual(ports[0]);
  expect(ports[2]).not.toEqual(ports[1]);
}, 240_000);
