import { chmodSync, writeFileSync } from 'node:fs';
import { buildStamp, command } from './workspace.mjs';

chmodSync(command, 0o755);
writeFileSync(buildStamp, new Date().toISOString());
