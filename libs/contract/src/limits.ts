/** Each is far above what a carrier sends. Past one, input is refused. */
export const LIMITS = {
  firstDate: '1980-01-01',
  lastDate: '2100-12-31',
  idLength: 200,
  elementsPerCircuit: 200,
  quantity: 100_000,
  commitment: 100_000_000,
  miles: 25_000,
  months: 1_200,
  listLength: 1_000,
  rowsPerPublication: 20_000,
  metaBytes: 65_536,
  metaDepth: 32,
  eventsPerRequest: 100_000,
  requestBytes: 64 * 1024 * 1024,
  ledgerPage: 10_000,
} as const;
