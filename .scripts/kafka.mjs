import { installIfNeeded } from './workspace.mjs';

installIfNeeded();
const { tsImport } = await import('tsx/esm/api');
await tsImport('../test/support/run-kafka.ts', import.meta.url);
