-- Lists and invoices look up who an account is, however long its log.
CREATE INDEX events_descriptions ON events (account_id) WHERE type = 'account.described';
