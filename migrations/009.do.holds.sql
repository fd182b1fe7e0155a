-- Events that reached far behind the closing date. One enters the log only when it is released. Its row stays whatever
-- is decided, so that a retry is still known as a duplicate.
CREATE TABLE held_events (
  id              text COLLATE "C" PRIMARY KEY,
  arrival         bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
  account_id      text COLLATE "C" NOT NULL,
  event_id        text COLLATE "C" NOT NULL,
  type            text NOT NULL,
  reaches_back_to date NOT NULL,
  closed_through  date NOT NULL,  -- the closing date when it arrived
  held_at         timestamptz(3) NOT NULL DEFAULT clock_timestamp(),
  sender          text NOT NULL,
  body            text NOT NULL,
  UNIQUE (account_id, event_id)
);

CREATE TABLE hold_decisions (
  hold_id    text COLLATE "C" PRIMARY KEY REFERENCES held_events,
  decision   text NOT NULL CHECK (decision IN ('released', 'discarded')),
  decided_by text NOT NULL,
  decided_at timestamptz(3) NOT NULL DEFAULT clock_timestamp(),
  note       text
);

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON held_events
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON hold_decisions
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
