import { pathToFileURL } from 'node:url';
import { buildIfNeeded, command, installIfNeeded } from './workspace.mjs';

installIfNeeded();
buildIfNeeded();

// In this process rather than a child, so that signals reach the service directly.
process.argv.splice(1, 1, command, 'demo');
await import(pathToFileURL(command).href);
