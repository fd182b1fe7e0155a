CREATE TABLE api_keys (
  id          uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  name        text COLLATE "C" NOT NULL UNIQUE,  -- the event log's sender, so never used twice
  role        text NOT NULL,
  accounts    text[],                            -- null: every account
  secret_hash bytea NOT NULL UNIQUE,
  created_at  timestamptz(3) NOT NULL DEFAULT now(),
  revoked_at  timestamptz(3)
);

-- Ids that were voided, before any event had them, by a sender with no right over rates. No publication may take one.
CREATE TABLE barred_publications (
  account_id text COLLATE "C" NOT NULL,
  id         text COLLATE "C" NOT NULL,
  voided_by  text COLLATE "C" NOT NULL,
  PRIMARY KEY (account_id, id)
);

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON barred_publications
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
