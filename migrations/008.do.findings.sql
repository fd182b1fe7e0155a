-- These tables are a projection of the event log. If all three are emptied, a worker fills them again when it starts.

-- What each account's findings were worked out from. They are stale once any of it differs.
CREATE TABLE finding_checks (
  account_id  text COLLATE "C" PRIMARY KEY,
  events_seen bigint NOT NULL,
  basis       text NOT NULL,  -- a hash of the rules and the general events
  moment      text,           -- the day and the general closing date; null if neither can change the findings
  look        text NOT NULL   -- a hash that ids share if they look alike
) WITH (fillfactor = 70);

CREATE INDEX finding_checks_by_look ON finding_checks (look);

CREATE TABLE findings (
  id           text COLLATE "C" PRIMARY KEY,
  account_id   text COLLATE "C" NOT NULL,
  code         text COLLATE "C" NOT NULL,
  look         text,           -- only on a finding about several accounts that look alike
  body         text NOT NULL,  -- JSON
  notice       text NOT NULL,  -- JSON with no money, for the topic
  is_published boolean NOT NULL DEFAULT false
);

CREATE INDEX findings_by_account ON findings (account_id);
CREATE INDEX findings_by_look ON findings (look) WHERE look IS NOT NULL;
CREATE INDEX findings_unpublished ON findings (id) WHERE NOT is_published;

-- The accounts whose logs have grown. An account may be here several times, so that intake never waits for a worker.
CREATE TABLE finding_queue (
  position   bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  account_id text COLLATE "C" NOT NULL
);

CREATE INDEX finding_queue_by_account ON finding_queue (account_id);
