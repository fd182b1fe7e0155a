import { ENGINE_VERSION } from '#engine';
import { FILED_RATES_VERSION } from '#rates';
import type { Versions } from '#store';

export const VERSIONS: Versions = { engine: ENGINE_VERSION, rates: FILED_RATES_VERSION };
