import { tsImport } from 'tsx/esm/api';

export default async function setUp() {
  const { startSharedServices } = await tsImport('./shared-services.ts', import.meta.url);
  const stop = await startSharedServices();
  globalThis.stopSharedServices = stop;
  // Jest skips its teardown on Ctrl-C, and PostgreSQL runs outside the terminal's process group.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop().finally(() => process.exit(130)));
}
