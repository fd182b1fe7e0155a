import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net';

const HOST = '127.0.0.1';

/** A broker's address as Kafka's answers spell it: the host, then the port in four bytes. */
const kafkaAddress = (port: number) => Buffer.concat([Buffer.from(HOST), Buffer.of(0, 0, port >> 8, port & 0xff)]);

export type Bait = (request: Buffer, connection: Socket) => boolean;

/** Stands between the product and some servers on loopback, and breaks connections on request. */
export class Proxy {
  private readonly listeners: Server[] = [];
  /** Maps each server's port to the proxy's port for it. */
  private readonly routes = new Map<number, number>();
  private readonly clients = new Set<Socket>();
  private trap: { isBait: Bait; sprung: () => void } | undefined;

  static async before(serverPorts: number[]): Promise<Proxy> {
    const proxy = new Proxy();
    for (const serverPort of serverPorts) {
      const listener = createServer({ noDelay: true }, (client) => proxy.relay(client, serverPort));
      await once(listener.listen(0, HOST), 'listening');
      proxy.listeners.push(listener);
      proxy.routes.set(serverPort, (listener.address() as AddressInfo).port);
    }
    return proxy;
  }

  /** The `host:port` of each server as the product sees it, with commas between. */
  get addresses(): string {
    return [...this.routes.values()].map((port) => `${HOST}:${port}`).join(',');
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
    for (const listener of this.listeners) listener.close();
    this.cut();
  }

  private relay(client: Socket, serverPort: number): void {
    const server = connect({ host: HOST, port: serverPort, noDelay: true });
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

  /**
   * Replaces the brokers' addresses in an answer with the proxy's. Clients would otherwise connect to them directly.
   */
  private readdressed(answer: Buffer): Buffer {
    for (const [serverPort, port] of this.routes) {
      const at = answer.indexOf(kafkaAddress(serverPort));
      if (at >= 0) kafkaAddress(port).copy(answer, at);
    }
    return answer;
  }
}
