-- The first open day that may need a letter. The account's findings are stale once a general close reaches it.
ALTER TABLE finding_checks ADD COLUMN stale_at_close date;
