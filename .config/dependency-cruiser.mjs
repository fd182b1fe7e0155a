// A library may import only those in the rows below its own.
const layers = [
  ['billing', 'library'],
  ['store', 'kafka', 'files', 'settings', 'postgres-embedded'],
  ['inventory'],
  ['findings', 'documents', 'reconciliation'],
  ['outlook', 'audit'],
  ['plans'],
  ['engine'],
  ['rates'],
  ['contract'],
  ['calendar', 'money'],
];

const libraries = (names) => `^libs/(${names.join('|')})/`;
const packages = (names) => `(^|node_modules/)(${names.join('|')})(/|$)`;
const pure = libraries(layers.slice(layers.findIndex((layer) => layer.includes('inventory'))).flat());
const rule = (name, from, to) => ({ name, severity: 'error', from, to });

export default {
  forbidden: [
    ...layers.flatMap((layer, row) =>
      layer.map((name) =>
        rule(
          'imports-point-down',
          { path: libraries([name]) },
          { path: '^(apps|libs)/', pathNot: libraries([name, ...layers.slice(row + 1).flat()]) },
        ),
      ),
    ),
    rule('library-has-a-layer', { path: '^libs/', pathNot: libraries(layers.flat()) }, {}),
    rule('services-stand-alone', { path: '^apps/(?!cli/)([^/]+)/' }, { path: '^apps/', pathNot: '^apps/$1/' }),
    rule(
      'libraries-by-their-index',
      { path: '^((?:apps|libs)/[^/]+)/' },
      { path: '^libs/', pathNot: ['^$1/', '^libs/[^/]+/src/index\\.ts$'] },
    ),
    // Hashing is the only built-in module that rules need, and it does no I/O.
    rule(
      'rules-are-pure',
      { path: pure },
      { pathNot: ['^libs/', packages(['zod', 'decimal\\.js']), '^(node:)?crypto$'] },
    ),
    rule(
      'console-takes-types-and-arithmetic',
      { path: '^apps/console/' },
      { path: '^libs/', pathNot: libraries(['calendar', 'money']), dependencyTypesNot: ['type-only'] },
    ),
    rule('kafkajs-stays-in-kafka', { pathNot: libraries(['kafka']) }, { path: packages(['kafkajs']) }),
    rule('nest-stays-on-top', { path: '^libs/', pathNot: libraries(['billing']) }, { path: packages(['@nestjs']) }),
    rule('source-needs-no-tests', {}, { path: '^test/' }),
    // The console is bundled, so its packages are not needed at run time.
    rule(
      'source-needs-no-dev-packages',
      { pathNot: '^apps/console/' },
      { dependencyTypes: ['npm-dev'], dependencyTypesNot: ['type-only'] },
    ),
    rule('no-cycles', {}, { circular: true }),
    rule('imports-resolve', {}, { couldNotResolve: true }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '\\.spec\\.ts$' },
    tsPreCompilationDeps: true,
    // Without `source`, a `#` name resolves into dist/ and no rule above would see it.
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['source', 'import', 'node', 'default'] },
  },
};
