// Runs the tests that need no server, no build and none of the programs of tools.mjs.
import { installIfNeeded, npm } from './workspace.mjs';

installIfNeeded();
// These tests never wait, so they run fastest with one worker for each core.
process.env.TEST_WORKERS ??= '100%';
// The project comes last, since Jest would read a file's name after it as another project.
npm('run', '--silent', 'jest', '--', ...process.argv.slice(2), '--selectProjects', 'unit');
