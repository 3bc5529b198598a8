/**
 * Builds dist/browser.
 *
 *     termstone.js           `termstone`: the reader with English, as a module
 *     termstone.global.js    the same as a classic script, which defines the global `termstone`
 *     reader.js              `termstone/reader`
 *     site.js                `termstone/site`
 *     sstable.js             `termstone/sstable`
 *     languages/CODE.js      `termstone/languages/CODE`, in every runtime
 *     NAME-HASH.js           what those load on first use: the writer, S3 and other languages
 *
 * No file imports another at the start, since every level of imports costs a visitor a round trip. So each is built
 * apart, with its own copy of the helpers that it shares with the reader.
 */
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { build } from 'esbuild';
import { minify } from 'terser';
import { stemmerPlugin } from './stemmer-plugin.js';

const OUT = 'dist/browser';
const LANGUAGES = 'src/analysis/languages';

/** Inlining a function that has variables of its own can make a closure on each call, even in a hot loop. */
const COMPRESS = { inline: 1, reduce_funcs: false, passes: 2 };

const inputs = new Set();
const modules = new Map();

/** One source file and all that it imports at its top, as minified code. */
async function bundle(source, format) {
  const { outputFiles, metafile } = await build({
    entryPoints: [source],
    bundle: true,
    format,
    target: 'es2022',
    minify: true,
    banner: { js: `/*! termstone: MIT, and NOTICES.txt */${format === 'iife' ? '"use strict";' : ''}` },
    legalComments: 'none',
    metafile: true,
    write: false,
    logLevel: 'warning',
    plugins: [stemmerPlugin, lazyImportPlugin(format)],
  });
  for (const path of Object.keys(metafile.inputs)) inputs.add(path);
  return outputFiles[0].text;
}

/**
 * An entry gets a pass of terser, which takes 4% off its gzipped size. Unlike esbuild, it also escapes regular
 * expressions, and a classic script must be ASCII since it is read in its page's encoding.
 */
async function entryOf(source, format) {
  const options = { module: format === 'esm', ecma: 2022, compress: COMPRESS, format: { ascii_only: true } };
  return (await minify(await bundle(source, format), options)).code;
}

function moduleOf(source) {
  if (!modules.has(source)) modules.set(source, bundle(source, 'esm'));
  return modules.get(source);
}

/** Named by its content, so that no cache can pair it with the entry of another build. Resolves to the name. */
async function writeLazyFile(source) {
  const code = await moduleOf(source);
  const name = `${basename(source, '.ts')}-${createHash('sha256').update(code).digest('hex').slice(0, 10)}.js`;
  writeFileSync(join(OUT, name), code);
  return name;
}

/** Stands for a lazy file in the classic script. An `import()` of a module that exports `then` gives what that gives. */
function classicStandIn(name) {
  return `import { importBesideScript } from './src/browser/script-url.ts';
    export function then(resolve, reject) { importBesideScript('${name}').then(resolve, reject); }`;
}

/** Makes a file of its own of each of our modules that is imported dynamically. */
function lazyImportPlugin(format) {
  return {
    name: 'lazy-imports',
    setup(build) {
      build.onResolve({ filter: /^\./ }, async ({ kind, path, resolveDir }) => {
        if (kind !== 'dynamic-import') return undefined;
        const name = await writeLazyFile((await build.resolve(path, { kind: 'import-statement', resolveDir })).path);
        return format === 'esm' ? { path: `./${name}`, external: true } : { path: name, namespace: 'lazy' };
      });
      build.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
        contents: classicStandIn(path),
        resolveDir: resolve('.'),
      }));
    },
  };
}

/** Resolves to the paths of all that went in, for the notices. */
export async function buildBrowser() {
  mkdirSync(join(OUT, 'languages'), { recursive: true });
  const files = [
    ['termstone.js', entryOf('src/browser/index.ts', 'esm')],
    ['termstone.global.js', entryOf('src/browser/global.ts', 'iife')],
    ['reader.js', entryOf('src/browser/reader.ts', 'esm')],
    ['site.js', entryOf('src/site/client/browser.ts', 'esm')],
    ['sstable.js', entryOf('src/browser/sstable.ts', 'esm')],
    ...readdirSync(LANGUAGES).map((name) => [
      `languages/${basename(name, '.ts')}.js`,
      moduleOf(resolve(LANGUAGES, name)),
    ]),
  ];
  await Promise.all(files.map(async ([name, code]) => writeFileSync(join(OUT, name), await code)));
  return [...inputs];
}
