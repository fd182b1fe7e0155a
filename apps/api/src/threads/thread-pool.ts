import { EventEmitter } from 'node:events';
import type { MessagePort } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { Counter, Gauge, type Registry } from 'prom-client';
import { HttpProblem } from '../http/problem.js';
import type { ThreadOptions } from '../options.js';

const IDLE_MS = 120_000;
/** A new thread takes about this long to start, so one whose work is nearly done is worth waiting for. */
const GRACE_MS = 1_000;

/**
 * Lends a bounded number of threads, in order of arrival. It keeps its own queue, because piscina sets no limit on
 * waiting tasks that can be aborted, and starts no thread for them when it ends another.
 * It emits each `message` and `error` of a thread.
 */
export class ThreadPool extends EventEmitter {
  private piscina: Promise<Piscina<MessagePort, void>> | undefined;
  private running = 0;
  private readonly waiting = new Set<() => void>();
  private readonly unfinished = new Set<Promise<void>>();
  private readonly givenUp: Counter;

  constructor(
    private readonly options: ThreadOptions,
    registry: Registry,
  ) {
    super();
    const requests: Gauge = new Gauge({
      name: 'termledger_thread_requests',
      help: 'Long requests that run on a thread, or wait for one.',
      labelNames: ['state'],
      registers: [registry],
      collect: (): void => {
        requests.set({ state: 'running' }, this.running);
        requests.set({ state: 'waiting' }, this.waiting.size);
      },
    });
    this.givenUp = new Counter({
      name: 'termledger_thread_requests_dropped_total',
      help: 'Long requests that found the queue full, or were stopped because their client hung up.',
      labelNames: ['cause'],
      registers: [registry],
    });
    for (const cause of ['full', 'hang-up']) this.givenUp.inc({ cause }, 0);
  }

  /** Has a thread serve the connection at `port`. It settles when that thread is free again. */
  serve(port: MessagePort, hangUp: AbortSignal): Promise<void> {
    const served = this.takeTurn(hangUp)
      .then(() => this.run(port, hangUp).finally(() => this.passTurn()))
      .catch((error: unknown) => {
        port.close();
        if (hangUp.aborted) this.givenUp.inc({ cause: 'hang-up' });
        throw error;
      })
      .finally(() => this.unfinished.delete(served));
    this.unfinished.add(served);
    return served;
  }

  /** Waits for the work in progress, which may include a close whose client has left. */
  async close(): Promise<void> {
    await Promise.allSettled(this.unfinished);
    await (await this.piscina)?.destroy();
  }

  private async takeTurn(hangUp: AbortSignal): Promise<void> {
    hangUp.throwIfAborted();
    if (this.running < this.options.size) {
      this.running += 1;
      return;
    }
    if (this.waiting.size >= this.options.queue) {
      this.givenUp.inc({ cause: 'full' });
      throw new HttpProblem(503, 'Every thread is busy, and their queue is full. The request is safe to send again.');
    }
    await new Promise<void>((resolve, reject) => {
      this.waiting.add(resolve);
      hangUp.addEventListener('abort', () => {
        if (this.waiting.delete(resolve)) reject(new Error('The client hung up.'));
      });
    });
  }

  private passTurn(): void {
    const [next] = this.waiting;
    if (next) {
      this.waiting.delete(next);
      next();
    } else this.running -= 1;
  }

  private async run(port: MessagePort, hangUp: AbortSignal): Promise<void> {
    const piscina = await (this.piscina ??= this.start());
    hangUp.throwIfAborted();
    const stop = new AbortController();
    let grace: NodeJS.Timeout | undefined;
    const onHangUp = (): void => {
      grace = setTimeout(() => stop.abort(), GRACE_MS);
    };
    hangUp.addEventListener('abort', onHangUp);
    try {
      // The file is named for each task, so that a thread that cannot start fails its task and leaves none waiting.
      await piscina.run(port, { filename: this.options.file.href, transferList: [port], signal: stop.signal });
    } finally {
      hangUp.removeEventListener('abort', onHangUp);
      clearTimeout(grace);
    }
  }

  private async start(): Promise<Piscina<MessagePort, void>> {
    const { Piscina } = await import('piscina');
    const piscina = new Piscina<MessagePort, void>({
      minThreads: 0,
      maxThreads: this.options.size,
      idleTimeout: IDLE_MS,
      workerData: this.options.data,
      // An idle thread must go on turning its event loop, to notice the database connections that end.
      atomics: 'disabled',
      recordTiming: false,
    });
    for (const name of ['message', 'error']) piscina.on(name, (value: unknown) => this.emit(name, value));
    return piscina;
  }
}
