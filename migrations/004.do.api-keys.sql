CREATE TABLE api_keys (
  id          uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  name        text COLLATE "C" NOT NULL UNIQUE,  -- the event log's sender, so never used twice
  role        text NOT NULL,
  accounts    text[],                            -- null: every account
  secret_hash bytea NOT NULL UNIQUE,
  created_at  timestamptz(3) NOT NULL DEFAULT now(),
  revoked_at  timestamptz(3)
);
