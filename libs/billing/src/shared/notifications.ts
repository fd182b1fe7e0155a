/** Announced within this process once new events are committed, so that settling need not wait for its timer. */
export class EventsRecorded {
  constructor(readonly count: number) {}
}

/** Announced within this process once new entries are committed, so that publishing need not wait for its timer. */
export class EntriesPosted {
  constructor(readonly count: number) {}
}

/** Announced when another thread of this process begins a close or a rebuild, as it posts, and when it has ended. */
export class SettlingInThread {
  constructor(readonly isSettling: boolean) {}
}
