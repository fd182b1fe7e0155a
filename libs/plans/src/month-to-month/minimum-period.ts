import { addMonths } from '#calendar';
import type { EventOf, Service } from '#contract';
import type { Circuit, MinimumPeriod } from '#engine';

/** The 44.736 Mbps services of 2.10.2(B)(2). INAS at that speed is a service of its own. */
export const isDs3 = (service: Service): boolean => service === 'ds3' || service === 'switched-ds3';

export const DS3_MINIMUM = { months: 12, clause: '2.10.2(B)(2)' };

/** 2.10.2: the minimum period that runs from an Access Service circuit's establishment. Daily service pays its days. */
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
  // Only (B), for periods above one month, lets a lower unrecovered cost replace the charge.
  return stated > 1 ? { endsOn, clause: '2.10.2(B)(1)', isCappedByCost: true } : { endsOn, clause: '2.10.2(A)' };
}
