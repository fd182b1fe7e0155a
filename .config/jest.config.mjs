import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const rootDir = fileURLToPath(new URL('..', import.meta.url));
const libraries = readdirSync(new URL('../libs', import.meta.url));

// Jest's ESM mode cannot load Fastify's plugins, so ES modules are compiled to CommonJS.
const esmDependencies = [
  '@nestjs',
  'path-to-regexp',
  'cookie',
  'content-disposition',
  'postgrator',
  '@noble/ciphers',
  '@noble/hashes',
  'fontkit',
  'brotli',
  'dfa',
  'unicode-properties',
  'unicode-trie',
  'linebreak',
  'saxen',
];

const compiler = {
  swcrc: false,
  module: { type: 'commonjs' },
  jsc: {
    target: 'es2023',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true },
  },
};

/** @type {import('jest').Config} */
const shared = {
  rootDir,
  roots: ['<rootDir>'],
  modulePathIgnorePatterns: ['<rootDir>/dist/', '<rootDir>/\\.(?!scripts/)'],
  testEnvironment: 'node',
  transform: { '\\.(ts|m?js)$': ['@swc/jest', compiler] },
  transformIgnorePatterns: [`/node_modules/(?!.*(${esmDependencies.join('|')})/)`],
  moduleNameMapper: {
    [`^#(${libraries.join('|')})$`]: '<rootDir>/libs/$1/src/index.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
};

/** @type {import('jest').Config} */
export default {
  rootDir,
  testTimeout: 120_000,
  // Three even on two cores: most service tests wait more than they work.
  maxWorkers: process.env.TEST_WORKERS ?? 3,
  testSequencer: '<rootDir>/test/support/longest-first.mjs',
  projects: [
    {
      ...shared,
      displayName: 'unit',
      // In Jest's sandbox, looking up a global is so slow that it doubles the time of the tests that parse or fold much.
      // The service tests go without this, because testcontainers loads a module that declares some of these names.
      sandboxInjectedGlobals: ['Array', 'BigInt', 'JSON', 'Map', 'Math', 'Number', 'Object', 'Set', 'String', 'isNaN'],
      testMatch: [
        '<rootDir>/{apps,libs}/**/*.spec.ts',
        '<rootDir>/test/{scenarios,properties,rules,tooling}/**/*.spec.ts',
      ],
    },
    {
      ...shared,
      displayName: 'services',
      testMatch: ['<rootDir>/test/services/**/*.spec.ts'],
      globalSetup: '<rootDir>/test/support/global-setup.mjs',
      globalTeardown: '<rootDir>/test/support/global-teardown.mjs',
    },
  ],
};
