import type { Type } from '@nestjs/common';
import { GetForecastHandler } from './get-forecast.js';
import { GetLeavingCostsHandler } from './get-leaving-costs.js';
import { GetQuoteHandler } from './get-quote.js';

export { GetForecast } from './get-forecast.js';
export { GetLeavingCosts } from './get-leaving-costs.js';
export { GetQuote } from './get-quote.js';

export const OUTLOOK_HANDLERS: Type[] = [GetForecastHandler, GetLeavingCostsHandler, GetQuoteHandler];
