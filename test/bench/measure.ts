import { readFileSync } from 'node:fs';

export const ROUNDS = 3;

export async function secondsOf(work: () => unknown): Promise<number> {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

export const percentile = (values: number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
export const median = (values: number[]) => percentile(values, 0.5);

export async function inRounds<Result>(round: (number: number) => Promise<Result>): Promise<Result[]> {
  const results: Result[] = [];
  for (let number = 1; number <= ROUNDS; number++) results.push(await round(number));
  return results;
}

/** The most memory that a process has held, in MB. It is NaN on any system but Linux. */
export function peakMegabytes(pid: number): number {
  if (process.platform !== 'linux') return NaN;
  return Math.round(Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]) / 1024);
}

export const count = (value: number) => Math.round(value).toLocaleString('en-US');

export function report(name: string, figure: string, detail = '') {
  console.log(`${name.padEnd(44)} ${figure.padEnd(16)} ${detail}`.trimEnd());
}

/** Each pair is two times in seconds from one round. Prints the median of their quotients. */
export function reportRatio(name: string, pairs: number[][], [above, below]: [string, string], detail = '') {
  const ratios = pairs.map(([first, second]) => first / second);
  const time = (side: number) => `${median(pairs.map((pair) => pair[side])).toFixed(2)} s`;
  const rounds = ratios.map((ratio) => ratio.toFixed(2)).join(' ');
  report(
    name,
    `${median(ratios).toFixed(2)}x`,
    `${above} ${time(0)} / ${below} ${time(1)}; rounds ${rounds}; ${detail}`,
  );
}
