// Runs test/NAME/main.ts against the built product.
import { buildIfNeeded, installIfNeeded } from './workspace.mjs';

installIfNeeded();
buildIfNeeded();
const [name] = process.argv.splice(2, 1);
const { register } = await import('tsx/esm/api');
register();
await import(`../test/${name}/main.ts`);
