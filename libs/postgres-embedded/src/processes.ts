import { existsSync, readFileSync } from 'node:fs';

export const HAS_PROC = existsSync('/proc/self/stat');
const START_TIME_FIELD = 19;

export function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ESRCH') return undefined;
    throw error;
  }
}

export function pidIsTaken(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/**
 * Describes a running process, or returns undefined if it is dead. Where /proc exists, the name and start time let the
 * caller detect that a pid has been reused.
 */
export function liveProcess(pid: number): { name?: string; startTime: string } | undefined {
  if (!HAS_PROC) return pidIsTaken(pid) ? { startTime: '' } : undefined;
  const [, name, rest] = /^\d+ \((.*)\) (.*)$/s.exec(readIfPresent(`/proc/${pid}/stat`) ?? '') ?? [];
  const fields = rest?.split(' ');
  if (!fields || fields[0] === 'Z') return undefined;
  return { name, startTime: fields[START_TIME_FIELD] ?? '' };
}
