import { builtinModules } from 'node:module';
import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The portable layers of src/, lowest first. Each may import only those before it. */
const LAYERS = [
  'encoding',
  'storage',
  'sstable',
  'postings',
  'analysis',
  'schema',
  'columns',
  'segment',
  'query',
  'search',
  'index',
  'browser',
];
/** The layers that may use Node, lowest first. */
const NODE_LAYERS = ['node', 'ingest', 'site', 'cli'];
const ORDER = [...LAYERS, ...NODE_LAYERS];
const ASSEMBLY = 'src/node/wasm/assembly/*.ts';

function layerRules(layer) {
  const later = ORDER.slice(ORDER.indexOf(layer) + 1);
  const portable = !NODE_LAYERS.includes(layer);
  const banned = [
    ...(later.length ? [{ regex: `^(\\.\\.?/)+(${later.join('|')})/`, message: 'Imports run one way.' }] : []),
    ...(portable ? [{ regex: '^node:', message: 'Only node/, ingest/ and cli/ may use Node.' }] : []),
  ];
  return {
    'no-restricted-imports': ['error', { patterns: banned, paths: portable ? builtinModules : [] }],
    'no-restricted-syntax': [
      'error',
      ...banned.map(({ regex, message }) => ({
        selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002f')}/]`,
        message,
      })),
    ],
    'no-restricted-globals': ['error', ...(portable ? ['Buffer', 'process', 'require'] : [])],
  };
}

export default ts.config(
  { ignores: ['dist', 'corpora/data', 'bench/out', '**/node_modules'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['src/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
  // AssemblyScript has types of its own, which its compiler checks, and integers of 64 bits.
  { files: [ASSEMBLY], extends: [ts.configs.disableTypeChecked], rules: { 'no-loss-of-precision': 'off' } },
  // The platform names the types of what it supplies. test/imports.test.ts keeps that free of cycles.
  { files: ['src/*.ts'], ignores: ['src/platform.ts'], rules: layerRules('') },
  ...ORDER.map((layer) => ({ files: [`src/${layer}/**/*.ts`], rules: layerRules(layer) })),
  { files: ['src/site/{client,box}/*.ts'], rules: layerRules('browser') },
);
