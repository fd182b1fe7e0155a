CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '% is append-only: % is refused', TG_TABLE_NAME, TG_OP USING ERRCODE = 'restrict_violation';
END
$$;

-- Every event and close, per account. Account '*' holds those for all accounts.
CREATE TABLE events (
  account_id     text COLLATE "C" NOT NULL,
  sequence       bigint NOT NULL,
  id             text COLLATE "C",  -- null for a close
  type           text NOT NULL,
  effective_on   date,              -- null for a void
  cancels_others boolean NOT NULL,
  recorded_at    timestamptz(3) NOT NULL,
  sender         text NOT NULL,
  body           text NOT NULL,     -- JSON, as text so that any meta survives
  hash           bytea NOT NULL,
  PRIMARY KEY (account_id, sequence),
  UNIQUE (account_id, id)
);

CREATE INDEX events_by_date ON events (account_id, effective_on);

-- A fold needs these whatever snapshot it starts from.
CREATE INDEX events_always_needed ON events (account_id) WHERE cancels_others OR type = 'rates.published';

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON events
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

-- The end of each account's log. Intake locks these rows; settling only reads them.
CREATE TABLE event_heads (
  account_id     text COLLATE "C" PRIMARY KEY,
  sequence       bigint NOT NULL DEFAULT 0,
  hash           bytea NOT NULL DEFAULT decode(repeat('0', 64), 'hex'),
  event_count    bigint NOT NULL DEFAULT 0,  -- without closes
  closed_through date                        -- the latest close in this log
) WITH (fillfactor = 70);

INSERT INTO event_heads (account_id) VALUES ('*');
