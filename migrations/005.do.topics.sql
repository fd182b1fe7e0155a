-- How far this database has got in each partition: what it has read of the events topic, and written to the ledger
-- topic. A restored database brings these back with it, which is how it learns that Kafka is ahead of it.
CREATE TABLE topic_offsets (
  topic       text COLLATE "C" NOT NULL,
  partition   integer NOT NULL,
  next_offset bigint NOT NULL,
  PRIMARY KEY (topic, partition)
);

-- Trouble with a topic that a person must look into. A row stays after it is cleared, as the record of who did so.
CREATE TABLE incidents (
  id           bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
  kind         text NOT NULL,
  topic        text NOT NULL,
  partition    integer,
  first_offset bigint,
  last_offset  bigint,
  message      text NOT NULL,
  raised_at    timestamptz(3) NOT NULL DEFAULT now(),
  cleared_at   timestamptz(3),
  cleared_by   text
);
