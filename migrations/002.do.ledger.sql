CREATE TABLE ledger (
  account_id  text COLLATE "C" NOT NULL,
  sequence    bigint NOT NULL,
  date        date NOT NULL,
  period      text COLLATE "C" NOT NULL,
  plan_id     text COLLATE "C",
  circuit_id  text COLLATE "C",
  event_id    text COLLATE "C",
  reverses    bigint,  -- a sequence of the same account
  replaces    bigint,  -- likewise
  kind        text COLLATE "C" NOT NULL,
  amount      numeric(60, 2),
  clause      text,
  working     text NOT NULL,
  details     json NOT NULL,  -- json keeps the bytes that were hashed; jsonb would not
  readings    json NOT NULL,
  recorded_at timestamptz(3) NOT NULL,
  hash        bytea NOT NULL,
  PRIMARY KEY (account_id, sequence)
);

-- By period first, so that a close adds pages and leaves those of earlier months alone. Postings say which periods exist.
CREATE INDEX ledger_by_circuit ON ledger (account_id, period, circuit_id);

-- Unique: no entry is reversed twice.
CREATE UNIQUE INDEX ledger_reversals ON ledger (account_id, reverses) WHERE reverses IS NOT NULL;

CREATE INDEX ledger_rare_kinds ON ledger (kind, account_id)
  WHERE kind NOT IN ('monthly-charge', 'daily-charge', 'nonrecurring-charge');

-- A run of consecutive entries dated in one month: the ledger's coarse index, and its order across accounts.
CREATE TABLE postings (
  position       bigint PRIMARY KEY,  -- in commit order, with no gaps
  account_id     text COLLATE "C" NOT NULL,
  first_sequence bigint NOT NULL,
  last_sequence  bigint NOT NULL,
  month          text COLLATE "C" NOT NULL,
  period         text COLLATE "C" NOT NULL,
  totals         json NOT NULL        -- [{kind, planId, count, amount}]
);

CREATE INDEX postings_by_month ON postings (account_id, month);
CREATE INDEX postings_by_period ON postings (period, account_id);

-- What each fold saw, so that it can be replayed as it was.
CREATE TABLE settlements (
  account_id     text COLLATE "C" NOT NULL,
  engine_version integer NOT NULL,
  rates_version  integer NOT NULL,
  events_seen    bigint NOT NULL,
  general_seen   bigint NOT NULL,
  closed_through date NOT NULL,
  first_sequence bigint NOT NULL,  -- last_sequence + 1 when nothing was posted
  last_sequence  bigint NOT NULL,
  recorded_at    timestamptz(3) NOT NULL
);

CREATE INDEX settlements_by_time ON settlements (account_id, recorded_at);

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON ledger
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON postings
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON settlements
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
