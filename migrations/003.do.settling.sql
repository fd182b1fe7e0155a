-- The end of each account's ledger, and how much of the logs it reflects. Settling locks these rows.
CREATE TABLE ledger_heads (
  account_id     text COLLATE "C" PRIMARY KEY,
  arrival        bigint GENERATED ALWAYS AS IDENTITY UNIQUE,  -- lets a sweep leave out accounts newer than itself
  sequence       bigint NOT NULL DEFAULT 0,
  hash           bytea NOT NULL DEFAULT decode(repeat('0', 64), 'hex'),
  events_seen    bigint NOT NULL DEFAULT 0,
  general_seen   bigint NOT NULL DEFAULT 0,
  closed_through date,
  plans          json NOT NULL DEFAULT '[]',
  circuits       integer NOT NULL DEFAULT 0,
  failure        text,
  retry_at       timestamptz(3)
) WITH (fillfactor = 70);

CREATE VIEW waiting_accounts AS
SELECT head.account_id, head.arrival, head.circuits, own.sequence - head.events_seen AS unseen, head.retry_at
FROM ledger_heads head
JOIN event_heads own USING (account_id)
JOIN event_heads general ON general.account_id = '*'
WHERE (own.sequence > head.events_seen OR general.sequence > head.general_seen)
  AND coalesce(own.closed_through, general.closed_through) IS NOT NULL;

-- An account's state at a month's end. Any row may be deleted: settling then folds from further back.
CREATE TABLE snapshots (
  account_id     text COLLATE "C" NOT NULL,
  taken_on       date NOT NULL,
  engine_version integer NOT NULL,
  rates_version  integer NOT NULL,
  state          text NOT NULL,
  PRIMARY KEY (account_id, taken_on)
);

-- Uncompressed: most snapshots are read once and dropped three months later.
ALTER TABLE snapshots ALTER COLUMN state SET STORAGE EXTERNAL;

-- The last entry that was published.
CREATE TABLE outbox_cursor (
  only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
  position bigint NOT NULL,
  sequence bigint NOT NULL
);

INSERT INTO outbox_cursor (position, sequence) VALUES (0, 0);
