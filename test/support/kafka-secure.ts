import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePort } from '../../libs/postgres-embedded/src/index.js';
import { startFromJars } from './kafka.js';

const PROTOCOLS = { PLAINTEXT: 'PLAINTEXT', TLS: 'SSL', MUTUAL: 'SSL', SASL: 'SASL_SSL', CONTROLLER: 'PLAINTEXT' };
const SCRAM = ['SCRAM-SHA-256', 'SCRAM-SHA-512'];

/** Writes `NAME.crt` and `NAME.key` for each name. `ca` signs `broker` and `client`; `stranger` signs itself. */
async function makeCertificates(folder: string) {
  const make = (name: string, more = '') => {
    const key = `-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key`;
    const args = `req -x509 -days 2 -subj /CN=${name} ${key} -out ${name}.crt ${more}`;
    return promisify(execFile)('openssl', args.trim().split(' '), { cwd: folder });
  };
  const signed = '-CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE';
  await make('ca');
  await make('stranger');
  await make('client', signed);
  await make('broker', `${signed} -addext subjectAltName=IP:127.0.0.1`);
  const pair = await Promise.all(['broker.key', 'broker.crt'].map((name) => readFile(join(folder, name))));
  await writeFile(join(folder, 'broker.pem'), pair);
}

/** Starts one broker with a listener for each way to connect. It needs Java and OpenSSL. */
export async function startSecureKafka() {
  const folder = await mkdtemp(join(tmpdir(), 'termledger-tls-'));
  const file = (name: string) => join(folder, name);
  await makeCertificates(folder);
  const [username, password] = ['billing', randomBytes(12).toString('hex')];
  const ports: Record<string, number> = {};
  for (const name of Object.keys(PROTOCOLS)) ports[name] = await freePort();
  const listeners = Object.entries(ports).map(([name, port]) => `${name}://127.0.0.1:${port}`);
  const login = (mechanism: string, module: string, users = '') => [
    `listener.name.sasl.${mechanism.toLowerCase()}.sasl.jaas.config`,
    `org.apache.kafka.common.security.${module} required ${users};`,
  ];
  const settings = {
    listeners: listeners.join(),
    'advertised.listeners': listeners.join(),
    'listener.security.protocol.map': Object.entries(PROTOCOLS)
      .map((pair) => pair.join(':'))
      .join(),
    'controller.quorum.voters': `1@127.0.0.1:${ports.CONTROLLER}`,
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.location': file('broker.pem'),
    'ssl.truststore.type': 'PEM',
    'ssl.truststore.location': file('ca.crt'),
    'listener.name.mutual.ssl.client.auth': 'required',
    'sasl.enabled.mechanisms': ['PLAIN', ...SCRAM].join(),
    ...Object.fromEntries([
      login('PLAIN', 'plain.PlainLoginModule', `user_${username}="${password}"`),
      ...SCRAM.map((mechanism) => login(mechanism, 'scram.ScramLoginModule')),
    ]),
  };
  const users = SCRAM.flatMap((mechanism) => ['--add-scram', `${mechanism}=[name=${username},password=${password}]`]);
  const broker = await startFromJars(ports.PLAINTEXT!, settings, users);
  return {
    username,
    password,
    file,
    address: (listener: keyof typeof PROTOCOLS) => `127.0.0.1:${ports[listener]}`,
    stop: () => broker.stop().finally(() => rm(folder, { recursive: true, force: true })),
  };
}
