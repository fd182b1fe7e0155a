import { Refusal } from '#contract';
import type { Settings } from '#settings';
import { migrate } from '#store';
import { reasonOf } from '../failure.js';
import { createLogger } from './logger.js';

export interface OpenDatabase {
  readonly url: string;
  /** The migrations that opening it applied. */
  readonly migrated: readonly string[];
  /** Stops an embedded server, unless another process still uses it. */
  release(): Promise<void>;
}

async function locate(settings: Settings): Promise<{ url: string; stop(): Promise<void> }> {
  if (settings.DATABASE_URL !== undefined) return { url: settings.DATABASE_URL, stop: () => Promise.resolve() };
  const { startEmbeddedPostgres } = await import('#postgres-embedded');
  return startEmbeddedPostgres({ dataDir: settings.TERMLEDGER_DATA_DIR });
}

/**
 * Opens and migrates the database, starting the embedded one if needed. Unsafe server settings are logged as warnings.
 */
export async function openDatabase(settings: Settings, serviceRole?: string): Promise<OpenDatabase> {
  const setting = settings.DATABASE_URL === undefined ? 'TERMLEDGER_DATA_DIR' : 'DATABASE_URL';
  let server: Awaited<ReturnType<typeof locate>> | undefined;
  try {
    server = await locate(settings);
    const migrated = await migrate(server.url, serviceRole, (warning) => {
      createLogger(settings, 'warn').warn(warning);
    });
    return { url: server.url, migrated, release: server.stop.bind(server) };
  } catch (cause) {
    await server?.stop();
    if (cause instanceof Refusal) throw cause;
    throw new Error(`cannot open the database at ${setting}: ${reasonOf(cause)}`, { cause });
  }
}
