import { installIfNeeded, npm } from './workspace.mjs';

installIfNeeded();
for (const check of ['build', 'check:scripts', 'check:format', 'check:lint', 'check:imports']) npm('run', check);
npm('run', 'jest', '--', ...process.argv.slice(2));
