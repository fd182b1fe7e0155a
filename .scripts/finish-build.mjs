import { chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildStamp, command, root, unbundledCommand } from './workspace.mjs';

const { DOCUMENTS } = await import('#contract');
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const schemas = join(root, 'dist/schemas');

mkdirSync(schemas, { recursive: true });
for (const [name, make] of Object.entries(DOCUMENTS))
  writeFileSync(join(schemas, name), `${JSON.stringify(make(version), null, 2)}\n`);
for (const file of [command, unbundledCommand]) chmodSync(file, 0o755);
writeFileSync(buildStamp, new Date().toISOString());
