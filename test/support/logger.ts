const ignore = () => undefined;

export const silentLogger = { debug: ignore, info: ignore, warn: ignore, error: ignore };
