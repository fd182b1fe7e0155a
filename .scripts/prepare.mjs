// npm runs this before it packs, and when it installs from git.
import { buildIfNeeded } from './workspace.mjs';

buildIfNeeded();
