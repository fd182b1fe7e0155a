import { readFileSync } from 'node:fs';
import { cp, mkdtemp, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import Ajv from 'ajv';
import { ROOT } from '../support/termledger.js';

/** Gives `work` a copy of the built product, so that a rebuild cannot change the processes that start later. */
export async function withProductCopy<Result>(
  work: (folder: string) => Promise<Result>,
  checkout = ROOT,
): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), 'termledger-faults-'));
  try {
    for (const name of ['dist', 'migrations', 'package.json']) {
      await cp(join(checkout, name), join(folder, name), { recursive: true });
    }
    await symlink(resolve(checkout, 'node_modules'), join(folder, 'node_modules'));
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Tells which events a release takes, by its published schema. An earlier one would refuse the newer types and fields. */
export function fitsSchema(schemaFile: string): (event: unknown) => boolean {
  // The recorded schemas name a later draft than the published ones, but use nothing that differs between the two.
  const ajv = new Ajv({ strict: false, validateFormats: false, validateSchema: false });
  const fits = ajv.compile(JSON.parse(readFileSync(schemaFile, 'utf8')));
  return (event) => fits(JSON.parse(JSON.stringify(event)));
}
