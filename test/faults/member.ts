import { spawnCommand } from '../support/termledger.js';

const LOG_LINES_SHOWN = 5;

/** One `termledger serve` process, and those that replace it. An unexpected exit is reported to `onCrash`. */
export class Member {
  /** Resolves when the present process listens. */
  listening: Promise<void> = Promise.resolve();
  url = '';
  private running: ReturnType<typeof spawnCommand> | undefined;

  constructor(
    readonly name: string,
    readonly role: 'api' | 'worker',
    private readonly spawn: () => ReturnType<typeof spawnCommand>,
    private readonly onCrash: (error: Error) => void,
  ) {}

  start(): void {
    const running = (this.running = this.spawn());
    const kill = () => running.child.kill('SIGKILL');
    process.once('exit', kill);
    void running.ended.then(({ status }) => {
      process.off('exit', kill);
      if (this.running === running) this.onCrash(new Error(`${this.name} exited by itself (${status})\n${this.log()}`));
    });
    this.listening = new Promise((resolve) => {
      running.child.stdout.on('data', () => {
        const url = /Listening on (\S+)/.exec(running.output.stdout)?.[1];
        if (url) resolve(void (this.url = url));
      });
    });
  }

  /** Resolves with the exit status. */
  async stop(signal: NodeJS.Signals): Promise<number | null | undefined> {
    const { running } = this;
    this.running = undefined;
    running?.child.kill(signal);
    return (await running?.ended)?.status;
  }

  /** The last lines that the present process logged. */
  log(): string {
    const lines = this.running?.output.stderr.trimEnd().split('\n') ?? [];
    return lines
      .slice(-LOG_LINES_SHOWN)
      .map((line) => `${this.name}: ${line.slice(0, 400)}`)
      .join('\n');
  }
}
