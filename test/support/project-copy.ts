import { cpSync, mkdtempSync, realpathSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { ROOT } from './termledger.js';

const LEFT_OUT = /^(node_modules|dist|coverage|docker|\.git|\.termledger)$/;

/** Copies the source into a temporary folder, as a fresh clone has it after an install: with packages and no build. */
export function copyProject(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'termledger-copy-')));
  cpSync(ROOT, folder, { recursive: true, filter: (path) => !LEFT_OUT.test(relative(ROOT, path)) });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  return folder;
}
