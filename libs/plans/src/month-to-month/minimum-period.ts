import { addMonths } from '#calendar';
import type { EventOf, Service } from '#contract';
import type { Circuit, MinimumPeriod } from '#engine';

/** Whether a service is a 44.736 Mbps one under 2.10.2(B)(2). INAS at that speed is not: it is a service of its own. */
export const isDs3 = (service: Service): boolean => service === 'ds3' || service === 'switched-ds3';

export const DS3_MINIMUM = { months: 12, clause: '2.10.2(B)(2)' };

/**
 * 2.10.2: an Access Service circuit has a minimum period that runs from the day it was established. Daily service gets
 * none here, because the meter always bills it for at least one day.
 */
export function minimumPeriodOf(
  circuit: Circuit,
  { minimumPeriodMonths: stated }: EventOf<'circuit.added'>,
): MinimumPeriod | undefined {
  const { shape, establishedOn } = circuit;
  if (shape.tariff !== 'access-service' || circuit.traits?.isBilledDaily === true) return undefined;
  if (isDs3(shape.service)) return { endsOn: addMonths(establishedOn, DS3_MINIMUM.months), clause: DS3_MINIMUM.clause };
  if (stated === undefined)
    return { endsOn: addMonths(establishedOn, 1), clause: '2.10.2(A)', readings: ['default-minimum'] };
  const endsOn = addMonths(establishedOn, stated);
  // Only (B), which covers periods above one month, lets a lower unrecovered cost replace the charge.
  return stated > 1 ? { endsOn, clause: '2.10.2(B)(1)', isCappedByCost: true } : { endsOn, clause: '2.10.2(A)' };
}
