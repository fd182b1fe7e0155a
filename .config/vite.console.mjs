import { fileURLToPath } from 'node:url';
import { defaultClientConditions, defineConfig } from 'vite';

/** @param {string} path */
const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

export default defineConfig({
  root: inProject('apps/console'),
  // Relative, so that a proxy may serve the console under a prefix.
  base: './',
  logLevel: 'warn',
  resolve: { conditions: ['source', ...defaultClientConditions] },
  build: {
    outDir: inProject('dist/console'),
    emptyOutDir: true,
    // The bundled libraries' licences go with them.
    license: { fileName: 'licenses.md' },
    // Swagger UI, which only the API docs load, is one large file.
    chunkSizeWarningLimit: 2_000,
    rolldownOptions: {
      input: [inProject('apps/console/index.html'), inProject('apps/console/docs.html')],
      // "use client" in a library means nothing to a page with no server components.
      checks: { moduleLevelDirective: false },
    },
  },
});
