-- A fold needs every choice of readings, as it needs every publication, whatever snapshot it starts from.
DROP INDEX events_always_needed;
CREATE INDEX events_always_needed ON events (account_id)
  WHERE cancels_others OR type IN ('rates.published', 'readings.chosen');
