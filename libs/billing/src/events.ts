/** Published in this process once new events are committed. */
export class EventsRecorded {
  constructor(readonly count: number) {}
}

/** Published in this process once new entries are committed. */
export class EntriesPosted {
  constructor(readonly count: number) {}
}
