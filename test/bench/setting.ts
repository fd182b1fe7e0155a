export const SIZES = {
  small: { closedCircuits: 50_000, agedCircuits: 3_000, backdatedCircuits: 3_000, intakeCircuits: 10_000 },
  full: { closedCircuits: 1_000_000, agedCircuits: 50_000, backdatedCircuits: 30_000, intakeCircuits: 150_000 },
};

export interface Setting {
  /** The URL of the run's own PostgreSQL. */
  readonly server: string;
  /** For files, and removed afterwards. */
  readonly folder: string;
  readonly seed: number;
  readonly size: (typeof SIZES)['full'];
}
