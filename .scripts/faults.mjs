import { buildIfNeeded, installIfNeeded } from './workspace.mjs';

installIfNeeded();
buildIfNeeded();
const { tsImport } = await import('tsx/esm/api');
await tsImport('../test/faults/main.ts', import.meta.url);
