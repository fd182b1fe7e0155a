import { z } from 'zod';
import { rateFilterSchema } from '#outlook';

const { shape } = rateFilterSchema;

const asNumber = (value: unknown): unknown =>
  typeof value === 'string' && /^\d{1,15}$/.test(value) ? Number(value) : value;
const asTruth = (value: unknown): unknown => (value === 'true' || value === 'false' ? value === 'true' : value);

/** The filters on the rates in force, as they are written in a URL or on a command line. */
export const RATE_FILTERS = {
  plan: shape.plan.describe("only this plan's rates"),
  termYears: z.preprocess(asNumber, shape.termYears).optional().describe('only this length of term, in years'),
  level: z.preprocess(asNumber, shape.level).optional().describe('only the volume level that starts at this quantity'),
  service: shape.service.describe('only this service'),
  element: shape.element.describe('only this element, or kind of work'),
  state: shape.state.describe('only this state, by postal code'),
  band: shape.band.describe('only this price band'),
  cdl: shape.cdl.describe('only this kind of location: secondary or ic'),
  electronics: z
    .preprocess(asTruth, shape.electronics)
    .optional()
    .describe('only with (true) or without (false) electronics'),
  zone: z.preprocess(asNumber, shape.zone).optional().describe('only this zone'),
  charge: shape.charge.describe('only monthly, perMile, nonrecurring, daily or dailyPerMile'),
  origin: shape.origin.describe('only rates that are filed, general or account'),
};
