// This file starts a PostgreSQL for one test, set up to accept only TLS connections.
import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  chmodSync,
  chownSync,
  copyFileSync,
  mkdtempSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startEmbeddedPostgres } from '#postgres-embedded';
import { queryOnce } from './database.js';
import { eventually } from './eventually.js';

/** Makes a self-signed certificate that is valid for the address 127.0.0.1 and for no host name. */
function makeCertificate(folder: string, name: string) {
  const [key, certificate] = ['key', 'crt'].map((ending) => join(folder, `${name}.${ending}`));
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2';
  const subject = ['-subj', `/CN=${name}`, '-addext', 'subjectAltName=IP:127.0.0.1'];
  execFileSync('openssl', [...request.split(' '), ...subject, '-keyout', key, '-out', certificate], { stdio: 'pipe' });
  return { key, certificate };
}

export async function startTlsPostgres() {
  const dataDir = mkdtempSync(join(tmpdir(), 'termledger-tls-'));
  const server = await startEmbeddedPostgres({ dataDir });
  const data = join(dataDir, 'postgres/data');
  const { uid, gid } = statSync(data);
  const own = makeCertificate(dataDir, 'server');
  for (const [from, name] of [
    [own.key, 'server.key'],
    [own.certificate, 'server.crt'],
  ]) {
    copyFileSync(from, join(data, name));
    chownSync(join(data, name), uid, gid);
    chmodSync(join(data, name), 0o600);
  }
  appendFileSync(join(data, 'postgresql.conf'), 'ssl = on\n');
  writeFileSync(join(data, 'pg_hba.conf'), 'hostssl all all 127.0.0.1/32 scram-sha-256\n');
  await queryOnce(server.url, 'SELECT pg_reload_conf()');
  await eventually(() => queryOnce(`${server.url}?sslmode=no-verify`, 'SELECT 1'));
  return {
    url: server.url,
    certificate: own.certificate,
    otherCertificate: makeCertificate(dataDir, 'other').certificate,
    async stop() {
      await server.stop();
      rmSync(dataDir, { recursive: true, force: true });
    },
  };
}
