/**
 * Builds dist/node. It uses Rolldown, which keeps a top-level `const` where esbuild makes a `var` of it: V8 folds the
 * one into a hot loop, and must load and check the other at every use.
 */
import { chmodSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'rolldown';
import { rolldownStemmerPlugin } from './stemmer-plugin.js';

/** These share their chunks, and so each class. */
const ENTRIES = {
  index: 'src/node/index.ts',
  sstable: 'src/node/sstable.ts',
  ingest: 'src/ingest/index.ts',
  site: 'src/site/node.ts',
  cli: 'src/cli/main.ts',
  'converter-thread': 'src/ingest/convert/thread.ts',
  'parser-thread': 'src/site/build/parser-thread.ts',
  'inverter-thread': 'src/node/threads/inverter-thread.ts',
};

/** A chunk of these files and all that they import, but for what an earlier chunk has taken. */
function chunkOf(name, ...files) {
  const paths = files.map((file) => resolve(file));
  return { name, test: (id) => paths.includes(resolve(id)) };
}

/** Left alone, a bundler cuts the reader into dozens of files, which doubles the time of its import. */
const CHUNKS = [
  // What the command needs before it knows what to do, and all that the indexing thread needs of the library.
  chunkOf(
    'basics',
    'src/errors.ts',
    'src/analysis/languages.ts',
    'src/analysis/load-language.ts',
    'src/analysis/spelling.ts',
    'src/analysis/variants.ts',
    'src/columns/column-writer.ts',
    'src/columns/exact-text.ts',
    'src/encoding/bit-set.ts',
    'src/node/zlib.ts',
    'src/postings/norms.ts',
    'src/postings/postings-writer.ts',
    'src/schema/schema.ts',
    'src/schema/values.ts',
    'src/segment/keys.ts',
  ),
  chunkOf('library', 'src/index/index.ts', 'src/node/platform.ts'),
];

/** Resolves to the paths of all that went in, for the notices. */
export async function buildNode({ bin, dependencies }) {
  const bundle = async (input, codeSplitting) => {
    const { output } = await build({
      input,
      platform: 'node',
      resolve: { alias: { 'crc-32': resolve('src/node/crc.ts') } },
      external: (id) => id !== 'crc-32' && Object.keys(dependencies).some((name) => `${id}/`.startsWith(`${name}/`)),
      plugins: [rolldownStemmerPlugin],
      transform: { target: 'es2022' },
      preserveEntrySignatures: 'allow-extension',
      // Comments would be more to parse at every start. Names and lines stay, for stack traces.
      output: { dir: 'dist/node', codeSplitting, comments: false },
    });
    return output.flatMap((chunk) => chunk.moduleIds);
  };
  const inputs = await Promise.all([bundle(ENTRIES, { groups: CHUNKS }), bundle({ reader: 'src/node/reader.ts' })]);
  chmodSync(bin.termstone, 0o755);
  return inputs.flat();
}
