/** One close of the aged book is too short to time well, so a round takes the mean of `closesPerRound`. */
export const SIZES = {
  small: {
    billedCircuits: 2_000,
    grownCircuits: 200,
    leavingCircuits: 2_000,
    closedCircuits: 20_000,
    busyCircuits: 10_000,
    checkedCircuits: 5_000,
    idleAccounts: 2_000,
    idleSeconds: 1,
    sharedCircuits: 2_000,
    agedCircuits: 1_000,
    closesPerRound: 1,
    backdatedCircuits: 1_000,
    triedCircuits: 5_000,
    intakeCircuits: 5_000,
    publishedCircuits: 5_000,
  },
  full: {
    billedCircuits: 12_000,
    grownCircuits: 1_000,
    leavingCircuits: 30_000,
    closedCircuits: 1_000_000,
    busyCircuits: 100_000,
    checkedCircuits: 150_000,
    idleAccounts: 100_000,
    idleSeconds: 5,
    sharedCircuits: 500_000,
    agedCircuits: 50_000,
    closesPerRound: 4,
    backdatedCircuits: 10_000,
    triedCircuits: 100_000,
    intakeCircuits: 150_000,
    publishedCircuits: 193_000,
  },
};

export interface Setting {
  /** The URL of the run's own PostgreSQL. */
  readonly server: string;
  /** A folder for the run's files, which is removed afterwards. */
  readonly folder: string;
  readonly seed: number;
  readonly size: (typeof SIZES)['full'];
}
