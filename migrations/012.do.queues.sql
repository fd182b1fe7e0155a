-- An account that waits to be settled is in this queue, or else '*' is. So an idle worker need not read every head.
CREATE TABLE settling_queue (
  account_ids text[] COLLATE "C" NOT NULL
);

INSERT INTO settling_queue VALUES ('{*}');

-- A row for each account, with its two indexes, slowed intake. A worker finds all stale accounts when it starts.
DROP TABLE finding_queue;
CREATE TABLE finding_queue (
  position    bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  account_ids text[] COLLATE "C" NOT NULL
);

-- This is a trigger, with its owner's rights, so that it also queues what release 0.1.0 records. A row of a queue
-- commits with the events that it tells of, so the order of commits does not matter.
CREATE FUNCTION queue_grown_logs() RETURNS trigger LANGUAGE plpgsql
SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  EXECUTE format(
    'INSERT INTO %I.%I (account_ids)
     SELECT array_agg(account_id)
     FROM (SELECT account_id, row_number() OVER () / 200 AS part
           FROM (SELECT account_id, sequence FROM new_heads EXCEPT SELECT account_id, sequence FROM old_heads) grown) parts
     GROUP BY part', TG_TABLE_SCHEMA, TG_ARGV[0]);
  RETURN NULL;
END
$$;

REVOKE ALL ON FUNCTION queue_grown_logs FROM PUBLIC;

CREATE TRIGGER queue_for_settling AFTER UPDATE ON event_heads REFERENCING OLD TABLE AS old_heads NEW TABLE AS new_heads
  FOR EACH STATEMENT EXECUTE FUNCTION queue_grown_logs('settling_queue');
CREATE TRIGGER queue_for_findings AFTER UPDATE ON event_heads REFERENCING OLD TABLE AS old_heads NEW TABLE AS new_heads
  FOR EACH STATEMENT EXECUTE FUNCTION queue_grown_logs('finding_queue');

-- Before its first close a book has a finding for each account, which is too many to count at every scrape.
CREATE TABLE finding_counts (
  code  text COLLATE "C" PRIMARY KEY,
  count bigint NOT NULL
);

INSERT INTO finding_counts SELECT code, count(*) FROM findings GROUP BY code;

CREATE FUNCTION count_findings() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
  IF TG_OP = 'TRUNCATE' THEN
    UPDATE finding_counts SET count = 0;
  ELSE
    INSERT INTO finding_counts AS counted
    SELECT code, CASE TG_OP WHEN 'INSERT' THEN count(*) ELSE -count(*) END FROM changed GROUP BY code ORDER BY code
    ON CONFLICT (code) DO UPDATE SET count = counted.count + excluded.count;
  END IF;
  RETURN NULL;
END
$$;

CREATE TRIGGER count_added AFTER INSERT ON findings REFERENCING NEW TABLE AS changed
  FOR EACH STATEMENT EXECUTE FUNCTION count_findings();
CREATE TRIGGER count_removed AFTER DELETE ON findings REFERENCING OLD TABLE AS changed
  FOR EACH STATEMENT EXECUTE FUNCTION count_findings();
CREATE TRIGGER count_emptied AFTER TRUNCATE ON findings FOR EACH STATEMENT EXECUTE FUNCTION count_findings();
