/** The row `entry` is no reversal, and has none. */
export const IS_STANDING = `entry.reverses IS NULL AND NOT EXISTS (
  SELECT FROM ledger reversal WHERE reversal.account_id = entry.account_id AND reversal.reverses = entry.sequence)`;
