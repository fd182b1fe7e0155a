import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

const HOST = '127.0.0.1';

/** A broker's address as Kafka's answers spell it: the host, then the port in four bytes. */
const kafkaAddress = (port: number) => Buffer.concat([Buffer.from(HOST), Buffer.of(0, 0, port >> 8, port & 0xff)]);

export type Bait = (request: Buffer, connection: Socket) => boolean;

/** Stands between the product and a server on loopback, and breaks connections on request. */
export class Proxy {
  private readonly server = createServer({ noDelay: true }, (client) => this.relay(client));
  private readonly clients = new Set<Socket>();
  private trap: { isBait: Bait; sprung: () => void } | undefined;
  port = 0;

  private constructor(private readonly serverPort: number) {}

  static async before(serverPort: number): Promise<Proxy> {
    const proxy = new Proxy(serverPort);
    await once(proxy.server.listen(0, HOST), 'listening');
    proxy.port = (proxy.server.address() as AddressInfo).port;
    return proxy;
  }

  /** Resets every connection, and returns how many there were. */
  cut(): number {
    const count = this.clients.size;
    for (const client of this.clients) client.resetAndDestroy();
    this.clients.clear();
    return count;
  }

  /** Lets the next request that matches reach the server, and resets its connection in place of the answer. */
  loseAnswer(isBait: Bait): Promise<void> {
    return new Promise((sprung) => (this.trap = { isBait, sprung }));
  }

  close(): void {
    this.server.close();
    this.cut();
  }

  private relay(client: Socket): void {
    const server = connect({ host: HOST, port: this.serverPort, noDelay: true });
    let sprung: (() => void) | undefined;
    this.clients.add(client);
    client.on('data', (request) => {
      if (this.trap?.isBait(request, client)) [sprung, this.trap] = [this.trap.sprung, undefined];
      server.write(request);
    });
    server.on('data', (answer) => (sprung ? client.resetAndDestroy() : client.write(this.readdressed(answer))));
    server.on('error', () => undefined).on('close', () => client.destroySoon());
    client.on('error', () => undefined);
    client.on('close', () => {
      this.clients.delete(client);
      server.destroy();
      sprung?.();
    });
  }

  /** A broker tells its clients where to find it, and they would go round the proxy. */
  private readdressed(answer: Buffer): Buffer {
    const at = answer.indexOf(kafkaAddress(this.serverPort));
    if (at >= 0) kafkaAddress(this.port).copy(answer, at);
    return answer;
  }
}
