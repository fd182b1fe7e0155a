import { Duplex } from 'node:stream';
import type { MessagePort } from 'node:worker_threads';

const RECEIPT = null;

/** One end of a connection between two threads. Each write waits for a receipt, so a slow reader slows the writer. */
export class PortStream extends Duplex {
  private onReceipt: (() => void) | undefined;
  private owesReceipt = false;
  private isCut = false;

  constructor(private readonly port: MessagePort) {
    super();
    port.on('message', (bytes: Uint8Array | typeof RECEIPT) => {
      if (bytes === RECEIPT) this.endWrite();
      else if (this.push(bytes)) port.postMessage(RECEIPT);
      else this.owesReceipt = true;
    });
    port.once('close', () => {
      this.isCut = true;
      this.push(null);
      this.endWrite();
    });
  }

  override _read(): void {
    if (this.owesReceipt) this.port.postMessage(RECEIPT);
    this.owesReceipt = false;
  }

  override _writev(writes: { chunk: Buffer }[], done: () => void): void {
    this.onReceipt = done;
    // A Buffer may be a view of a larger one, all of which would be sent. This copy is exact, and can be moved.
    const bytes = new Uint8Array(Buffer.concat(writes.map(({ chunk }) => chunk)));
    if (this.isCut) this.endWrite();
    else this.port.postMessage(bytes, [bytes.buffer]);
  }

  override _final(done: () => void): void {
    this.port.close();
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.port.close();
    done(error);
  }

  private endWrite(): void {
    const done = this.onReceipt;
    this.onReceipt = undefined;
    done?.();
  }
}
