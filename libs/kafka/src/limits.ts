/** The content of one compressed batch. Producers default to 1 MB or less. */
export const MAX_DECOMPRESSED_BYTES = 32 * 1024 * 1024;
/** Five times what librdkafka puts in a batch by default. */
export const MAX_BATCH_MESSAGES = 50_000;
/** Of all the messages in a batch together. */
export const MAX_BATCH_HEADERS = 250_000;
