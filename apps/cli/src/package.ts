import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** This file runs from dist/apps/cli/src, or from the bundle beside that folder. */
export const inPackage = (path: string): string => fileURLToPath(new URL(`../../../../${path}`, import.meta.url));

export const VERSION = (JSON.parse(readFileSync(inPackage('package.json'), 'utf8')) as { version: string }).version;
