import { cpSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './termledger.js';

/** Copies the built product, raises its engine's version, and changes its rules. Returns the folder to run it from. */
export function laterRelease(changes: Record<string, [string | RegExp, string]>): string {
  const folder = mkdtempSync(join(tmpdir(), 'termledger-later-'));
  for (const name of ['dist', 'migrations']) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  // The changes are made to single modules, so the copy runs those and not their bundle.
  const manifest = readFileSync(join(ROOT, 'package.json'), 'utf8');
  writeFileSync(join(folder, 'package.json'), manifest.replace('cli/bundle/main.js', 'cli/src/main.js'));
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  const all = { 'libs/engine/src/engine.js': [/ENGINE_VERSION = \d+/, '$& + 1'], ...changes };
  for (const [file, [from, to]] of Object.entries(all)) {
    const path = join(folder, 'dist', file);
    const before = readFileSync(path, 'utf8');
    const after = before.replace(from, to as string);
    if (after === before) throw new Error(`${file} no longer holds ${from}`);
    writeFileSync(path, after);
  }
  return folder;
}
