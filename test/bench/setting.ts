/** One close of the aged book is too short to time well, so a round takes the mean of `closesPerRound`. */
export const SIZES = {
  small: {
    billedCircuits: 2_000,
    closedCircuits: 20_000,
    sharedCircuits: 2_000,
    agedCircuits: 1_000,
    closesPerRound: 1,
    backdatedCircuits: 1_000,
    intakeCircuits: 5_000,
  },
  full: {
    billedCircuits: 12_000,
    closedCircuits: 1_000_000,
    sharedCircuits: 500_000,
    agedCircuits: 50_000,
    closesPerRound: 4,
    backdatedCircuits: 30_000,
    intakeCircuits: 150_000,
  },
};

export interface Setting {
  /** The URL of the run's own PostgreSQL. */
  readonly server: string;
  /** For files, and removed afterwards. */
  readonly folder: string;
  readonly seed: number;
  readonly size: (typeof SIZES)['full'];
}
