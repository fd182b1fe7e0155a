/** What a thread of the service's pool runs: an HTTP service of its own, with its own database connections. */
import { workerData } from 'piscina';
import { BillingModule, type BillingOptions } from '#billing';
import type { Settings } from '#settings';
import { createHttpApp, takeOverRequests, type ApiOptions } from '../../../api/src/index.js';
import { createLogger } from './logger.js';

export interface ThreadData {
  readonly settings: Settings;
  readonly billing: Omit<BillingOptions, 'logger'>;
  readonly api: Omit<ApiOptions, 'logger' | 'dependencies' | 'kafka' | 'threads'>;
}

const { settings, billing, api } = workerData as ThreadData;
const logger = createLogger(settings, 'info');

export default await takeOverRequests(
  await createHttpApp({ ...api, logger, dependencies: {}, isInThread: true }, [
    BillingModule.forRoot({ ...billing, logger, mayBeAbandoned: true }),
  ]),
);
