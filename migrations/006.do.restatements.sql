-- Settlements are the record that heads and snapshots are checked against.
ALTER TABLE settlements
  ADD COLUMN affected_on date,                        -- the first day that was folded again; null if none was
  ADD COLUMN restates boolean NOT NULL DEFAULT false; -- whether new rules changed closed days

CREATE INDEX settlements_in_order ON settlements
  (account_id, events_seen, general_seen, last_sequence, engine_version, rates_version);
CREATE INDEX settlements_by_rules ON settlements (engine_version, rates_version);

-- This is a trigger so that it also stops release 0.1.0, which makes no such check of its own.
CREATE FUNCTION refuse_older_rules() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
  newest record;
BEGIN
  SELECT engine_version AS engine, rates_version AS rates INTO newest FROM settlements ORDER BY 1 DESC, 2 DESC LIMIT 1;
  IF EXISTS (SELECT FROM added WHERE engine_version < newest.engine OR rates_version < newest.rates) THEN
    RAISE EXCEPTION 'these books have been settled with engine % and filed rates %, and this process has older rules, so it may not settle: upgrade it',
      newest.engine, newest.rates USING ERRCODE = 'TL001';
  END IF;
  RETURN NULL;
END
$$;

CREATE TRIGGER newest_rules_only AFTER INSERT ON settlements REFERENCING NEW TABLE AS added
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_older_rules();

ALTER TABLE ledger_heads
  ADD COLUMN engine_version  integer,  -- the rules of the last settlement
  ADD COLUMN rates_version   integer,
  ADD COLUMN restatement     json,     -- what new rules would change in closed days, while it waits for a person
  ADD COLUMN restatement_key text;     -- the logs and the rules for which that was worked out

-- Release 0.1.0 moved a head past future events without recording a settlement. Those events are now looked at again.
UPDATE ledger_heads head SET (events_seen, general_seen, engine_version, rates_version) = (
  SELECT coalesce(max(events_seen), 0), coalesce(max(general_seen), 0), max(engine_version), max(rates_version)
  FROM settlements WHERE account_id = head.account_id);

-- A seal binds a snapshot to its content and to the logs that it came from. Those of release 0.1.0 have none.
DELETE FROM snapshots;
ALTER TABLE snapshots ADD COLUMN events_seen bigint, ADD COLUMN general_seen bigint, ADD COLUMN seal bytea;

CREATE INDEX ledger_heads_restated ON ledger_heads (account_id) WHERE restatement IS NOT NULL;
