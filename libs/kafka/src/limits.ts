/** The most that one compressed batch may unpack to. Producers default to batches of 1 MB or less. */
export const MAX_DECOMPRESSED_BYTES = 32 * 1024 * 1024;
/** The most messages in one batch. This is five times librdkafka's default. */
export const MAX_BATCH_MESSAGES = 50_000;
/** The most headers in one batch, counted over all its messages. */
export const MAX_BATCH_HEADERS = 250_000;
/** After this long, the rest of a fetch is left for the next one, because kafkajs sends no heartbeat while decoding. */
export const MAX_DECODING_MS = 500;
