/**
 * Builds dist/: bundles for Node and for browsers, the search page, the notices of bundled code, and the types.
 *
 *     node .build/build.js [--no-types]
 *
 * `--no-types` is the quick build for development. It removes nothing, so programs that run from dist/ go on working.
 */
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import ts from 'typescript';
import { buildBrowser } from './browser.js';
import { buildNode } from './node.js';
import { noticesOf } from './notices.js';
import { buildSearchBox } from './search-box.js';
import { buildWasm } from './wasm.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const quick = parseArgs({ options: { 'no-types': { type: 'boolean' } } }).values['no-types'];
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

/** The page stays readable, for those who adapt it. It expects dist/browser beside it, as termstone/. */
function buildPage() {
  const library = { path: './termstone/termstone.js', external: true };
  return build({
    bundle: true,
    format: 'esm',
    target: 'es2022',
    logLevel: 'warning',
    entryPoints: ['index.html', 'search.ts', 'search.css', 'icon.svg'].map((name) => `src/browser/page/${name}`),
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: 'dist/page',
    plugins: [{ name: 'library', setup: (build) => build.onResolve({ filter: /^\.\.\/index\.js$/ }, () => library) }],
  });
}

/** A path, or all files of a folder where its name has a star. */
function filesAt(path) {
  return path.includes('*') ? readdirSync(dirname(path)).map((name) => join(dirname(path), name)) : [path];
}

/** The declaration files that a part of package.json's `exports` names. */
function declarationsOf(exported) {
  if (typeof exported === 'string') return [];
  return exported.types ? filesAt(exported.types) : Object.values(exported).flatMap(declarationsOf);
}

/** It keeps only the declarations that the package's entry points lead to. */
function buildTypes() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--emitDeclarationOnly'], { stdio: 'inherit' });
  const entries = declarationsOf(manifest.exports);
  const program = ts.createProgram(entries, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  for (const name of readdirSync('dist/types', { recursive: true })) {
    const path = `dist/types/${name}`;
    if (name.endsWith('.d.ts') && !program.getSourceFile(path)) rmSync(path);
  }
}

if (!quick) rmSync('dist', { recursive: true, force: true });
const [nodeInputs, browserInputs] = await Promise.all([
  buildNode(manifest),
  buildBrowser(),
  buildPage(),
  buildSearchBox(),
  buildWasm(),
]);
const notices = noticesOf([...nodeInputs, ...browserInputs]);
// The second copy goes wherever the browser's files are uploaded.
for (const folder of ['dist', 'dist/browser']) writeFileSync(`${folder}/NOTICES.txt`, notices);
if (!quick) buildTypes();
