/** The stable words in ledger entries, each with its meaning. Words are added, never removed or reused. */

export const REJECTION_CODES = {
  'unknown-circuit': 'No such circuit is in service that day.',
  'circuit-in-service': 'A circuit with that id is already in service.',
  'already-there': 'The circuit is already where the move would put it.',
  'wrong-tariff': "The plan, elements or work belong to another tariff than the circuit's.",
  'element-not-offered': "The circuit's service has no such element.",
  unpriceable: "The plan's table has no rate for the circuit: its state is not served, or a key is missing.",
  'offer-closed': 'The service is no longer offered on those terms.',
  'unknown-plan': 'No plan has that id.',
  'plan-exists': 'The account has already used that plan id.',
  'plan-ended': 'The plan has ended.',
  'plan-closed': 'The plan takes no circuits that day.',
  'plan-not-offered': 'This engine has no rules for that kind of plan.',
  'not-applicable': 'That kind of plan does not take this event.',
  'term-not-offered': 'The plan, or one of its circuits, is not offered for that many years.',
  'term-not-longer': 'The new term would not be longer than the running one.',
  'term-expired': 'The term has already expired.',
  'term-start': 'The termStart of a takeover is in the future, or its term is over.',
  'enrollment-date': 'The plan cannot start on that day.',
  'commitment-required': 'The event must give a commitment.',
  'commitment-too-low': 'The commitment is below the least that the plan allows.',
  'decrease-not-allowed': 'The commitment cannot be lowered by this event.',
  'no-open-window': 'No review window is open.',
  'notice-date': 'The notice is not dated on its review, or was not received within 180 days of it.',
  'extension-not-available': 'Only a 10-year ETTVP in grace can be extended.',
  'minimum-period': 'The circuit cannot leave the plan inside its minimum period.',
  'acna-taken': 'Another running plan covers the ACNA.',
  'acna-not-covered': "The plan does not cover the circuit's ACNA.",
  'increase-too-small': 'The increase is less than the SALs that the new ACNAs bring in.',
  'membership-automatic': 'A DS3 cannot be moved off its Term Volume Plan.',
  'credit-not-allowed': 'The conversion credit claimed is more than is allowed.',
  'states-required': 'The plan must name its states.',
  'state-not-served': 'The plan has no rate in that state.',
  'state-not-covered': "A circuit lies outside the plan's states.",
  'term-length-taken': 'The account already has a running TPP of that length.',
  'rejoin-barred': 'The circuit was converted off a TPP less than 10 months ago.',
  'one-per-account': 'The account has already had a Portability Commitment.',
  'no-such-charge': 'That day has no charge above zero of the kind, plan and circuit that the waiver names.',
} as const;
export type RejectionCode = keyof typeof REJECTION_CODES;

export const NOTICE_CODES = {
  'term-expired': "The term is over. The entry lists the customer's options and their deadline.",
  'convert-terminations': 'A TPP is over its range. The entry gives the number of terminations to convert.',
  'shared-use-mismatch':
    'A switched circuit bills month-to-month, as its facility is not on an OPP of the same length.',
  'below-forty-terminations': 'Fewer than 40 DS1 channel terminations are in service under a Portability Commitment.',
} as const;
export type NoticeCode = keyof typeof NOTICE_CODES;

export const PLAN_CHANGE_REASONS = {
  enrolled: 'The plan began.',
  'taken-over': 'A running plan came from another system.',
  'commitment-increased': 'The customer raised the commitment.',
  'commitment-decreased': 'The customer lowered the commitment.',
  'commitment-confirmed': 'The customer answered with the same commitment.',
  'upgrade-credit': 'Qualified upgrades changed the commitment or its level.',
  shortfall: 'The commitment fell to the count at a review.',
  growth: 'The commitment rose after a review found more in service.',
  'yearly-reset': "An ETTVP's commitment was reset at its review.",
  'term-increased': 'A longer term took effect.',
  renewed: 'The customer began a new term.',
  'renewed-automatically': 'Grace ran out and the term renewed.',
  extended: 'A 10-year ETTVP gained two years.',
  expired: 'The term ended.',
  'grace-ended': 'Grace ran out and the plan ended.',
  cancelled: 'The customer cancelled the plan.',
} as const;
export type PlanChangeReason = keyof typeof PLAN_CHANGE_REASONS;

export const WAIVER_REASONS = {
  'rate-increase': 'The company raised a rate of the plan.',
  multiplexing: 'The plan ends for multiplexing at a hub that is the serving wire center.',
  'new-opp': 'The circuit moves to a new OPP with a longer term, or an equal one that adds service.',
  'no-filed-formula': 'The tariff gives no formula, and the carrier has chosen to charge nothing.',
  portability: 'A Portability Commitment covers the circuit.',
} as const;
export type WaiverReason = keyof typeof WAIVER_REASONS;

/** Why a carrier posts an adjustment or waives a charge. */
export const ADJUSTMENT_REASONS = ['goodwill', 'dispute', 'outage', 'write-off', 'other'] as const;
export type AdjustmentReason = (typeof ADJUSTMENT_REASONS)[number];

export const UPGRADE_CONDITIONS = {
  'eligible-plan': 'The circuit must be on a plan that gives credit for upgrades.',
  notice: 'Send noticeOn, the date of the written notice.',
  'notice-in-time': "noticeOn must not be after the plan's deadline.",
  'same-locations': 'Send sameLocations: true.',
  'same-carrier': 'Send sameCarrier: true.',
  'ordered-together': 'Send orderedTogether: true.',
  'term-length': 'Send a termMonths that is long enough for the plan.',
  'disconnect-pon': 'Send disconnectPon.',
  'connect-pon': 'Send connectPon.',
  'install-due-date': 'Send an installDueOn that is close enough to the disconnect.',
  bandwidth: 'Send a ds3Equivalents that covers every circuit credited to the replacement.',
} as const;
export type UpgradeCondition = keyof typeof UPGRADE_CONDITIONS;

/**
 * A reading is the choice made where a tariff is silent or can be read two ways. A comment in a rule names the reading
 * that it applies in square brackets, such as [arrears].
 */
export const READINGS = {
  'disconnect-day': 'The day of a disconnect is not billed.',
  'thirty-day-month': 'Every plan counts 30 days to the month.',
  'whole-quantities': 'A quantity got from a percentage is rounded half up.',
  arrears: 'Recurring charges are billed by calendar month, at its end.',
  'final-review': 'The anniversary on which a term expires has a review too.',
  'renewal-commitment': 'A free renewal before expiry cannot lower the commitment.',
  'upgrade-credit': 'Qualified upgrades lower the commitment at the next review, as far as the count falls short.',
  'allowance-holds': 'Inside the 3% allowance the commitment stays as it is.',
  'committed-base': 'Termination is priced on at least the committed SALs.',
  'renewal-start': 'An automatic renewal counts from the expiry date.',
  'ettvp-floor': "The commitment on entry is the floor of an ETTVP's yearly reset.",
  'tisc-run': 'Time in service counts from the start of the unbroken run of TVP terms.',
  'monthly-count': "A month's DS3 count is taken on the last day of the plan month.",
  'ratchet-up': 'Half of the excess is rounded up.',
  'buy-down-months': 'A buy-down counts the months left from the anniversary.',
  'whole-months': 'A DS3 plan month that has begun counts as used.',
  'rate-protection': 'The rate is the lowest in force since the term began.',
  'tpp-range': 'The 105% ceiling holds at every commitment; the 2% allowance only above the base.',
  'tpp-remaining': 'The months left are those left in the term.',
  'tpp-no-cure': 'A TPP shortfall is charged at the review, and the window cannot cure it.',
  'tpp-termination': 'Cancelling a TPP is priced as a decrease of its whole commitment.',
  'default-minimum': 'A service with no stated minimum period has one month.',
  'notice-given': 'Without noticeOn, notice counts as given in time.',
  'fraction-prorated': 'A fraction of a month left is prorated.',
  'option-2-rates': 'Option 2 compares with the rates in force on the day of leaving.',
  'ascending-ds3': 'The n-th DS3 to leave is priced as the n-th cheapest that the term began with.',
  'waiver-lasts': 'A rate increase waives termination liability for the rest of the term.',
  'renew-ten-years': 'Silence after an extension renews the plan for ten years.',
  'window-from-review': 'With no notice on record, the window ends 30 days after the review.',
  'fcc-protected': 'An OPP is protected from an increase that the FCC caused.',
  'in-service-base': 'Termination is priced on the circuits in service alone.',
  'waiver-while-raised': 'A rate increase waives termination liability only while the rates stay raised.',
  'renew-extension': 'Silence after an extension is another extension.',
  'tisc-last-term': 'Time in service counts from the start of the running TVP term.',
  'allowance-resets': 'Inside the 3% allowance, silence makes the count the new commitment.',
  'renewal-after-grace': 'An automatic renewal counts from the end of grace.',
  'window-from-receipt': 'With no notice on record, the window stays open until the next review.',
  'exact-months': 'The months that a DS3 plan has used are counted in thirtieths.',
  'tpp-no-termination': 'Cancelling or shortening a TPP costs nothing.',
  'fraction-whole': 'A fraction of a month left counts as a whole month.',
  'fcc-passes': 'An increase that the FCC caused applies to an OPP at once.',
} as const;
export type Reading = keyof typeof READINGS;

/** The readings that a carrier may replace with `readings.chosen`, each with its alternative. */
export const ALTERNATIVES = {
  'committed-base': 'in-service-base',
  'waiver-lasts': 'waiver-while-raised',
  'renew-ten-years': 'renew-extension',
  'tisc-run': 'tisc-last-term',
  'allowance-holds': 'allowance-resets',
  'renewal-start': 'renewal-after-grace',
  'window-from-review': 'window-from-receipt',
  'whole-months': 'exact-months',
  'tpp-termination': 'tpp-no-termination',
  'fraction-prorated': 'fraction-whole',
  'fcc-protected': 'fcc-passes',
} as const satisfies Partial<Record<Reading, Reading>>;
export type DefaultReading = keyof typeof ALTERNATIVES;
export type Alternative = (typeof ALTERNATIVES)[DefaultReading];
