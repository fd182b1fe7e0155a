import { deny, type Account, type Circuit } from '#engine';

// The footnotes of 7.16.4 close month-to-month service to DS3s established from this day.
const DS3_CLOSED_ON = '2003-12-19';
// Footnote 1 of 2.11.1.1(A) closes multichannel video to new customers from this day.
const MULTICHANNEL_CLOSED_ON = '2011-08-25';
const EARLY_MULTICHANNEL_CUSTOMER = 'early-multichannel-customer';

/** Whether a circuit is an Access Service DS3 that was established after the month-to-month offer closed. */
export const isClosedDs3 = ({ shape, establishedOn }: Circuit): boolean =>
  shape.service === 'ds3' && shape.tariff === 'access-service' && establishedOn >= DS3_CLOSED_ON;

export function checkOffer(account: Account, circuit: Circuit, terms: 'plan' | 'month-to-month'): void {
  if (terms === 'month-to-month' && isClosedDs3(circuit)) {
    deny(
      'offer-closed',
      `A DS3 established since ${DS3_CLOSED_ON} is not offered month-to-month; it bills at monthly extension rates`,
    );
  }
  const isNewMultichannel =
    circuit.shape.service === 'multichannel-video' && circuit.establishedOn >= MULTICHANNEL_CLOSED_ON;
  if (isNewMultichannel && !account.marks.has(EARLY_MULTICHANNEL_CUSTOMER)) {
    deny('offer-closed', `Multichannel video is offered only to customers who had it before ${MULTICHANNEL_CLOSED_ON}`);
  }
}

export function noteEarlyCustomer(account: Account, { shape, establishedOn }: Circuit): void {
  if (shape.service === 'multichannel-video' && establishedOn < MULTICHANNEL_CLOSED_ON)
    account.marks.add(EARLY_MULTICHANNEL_CUSTOMER);
}
