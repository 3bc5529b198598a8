/** The shape of src/: what imports what, and how a file opens. */
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, extname, join, sep } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { REPOSITORY } from './support/bundles.js';

const SOURCE = join(REPOSITORY, 'src');

/** What a file imports or re-exports, at its top or dynamically, types included. */
function importsOf(name) {
  const { importedFiles } = ts.preProcessFile(readFileSync(join(SOURCE, name), 'utf8'));
  const paths = importedFiles.map(({ fileName }) => fileName).filter((path) => path.startsWith('.'));
  // AssemblyScript's imports have no extension.
  return paths.map((path) => join(dirname(name), extname(path) ? path.replace(/js$/, 'ts') : `${path}.ts`));
}

test('dynamic imports count', () => {
  expect(importsOf(join('analysis', 'load-language.ts'))).toContain(join('analysis', 'languages', 'de.ts'));
});

test('no file imports itself, through any number of others', () => {
  const cycles = [];
  const done = new Set();
  const visit = (name, path) => {
    if (path.includes(name)) cycles.push([...path.slice(path.indexOf(name)), name].join(' → '));
    else if (!done.has(name)) for (const next of importsOf(name)) visit(next, [...path, name]);
    done.add(name);
  };
  for (const name of readdirSync(SOURCE, { recursive: true })) if (name.endsWith('.ts')) visit(name, []);
  expect(done.size).toBeGreaterThan(100);
  expect(cycles).toEqual([]);
});

test.each(['schema', 'query', 'search', 'segment', 'sstable', 'columns', 'index'])(
  'each file of %s opens with a comment',
  (folder) => {
    const names = readdirSync(join(SOURCE, folder), { recursive: true }).filter((name) => name.endsWith('.ts'));
    expect(names.filter((name) => !readFileSync(join(SOURCE, folder, name), 'utf8').startsWith('/**'))).toEqual([]);
  },
);

test('docs/architecture.md names each folder, and no folder or file that is not there', () => {
  const page = readFileSync(join(REPOSITORY, 'docs', 'architecture.md'), 'utf8');
  const named = [...page.matchAll(/`([a-z][\w/-]*(?:\/|\.ts))`/g)].map(([, name]) => name);
  const paths = readdirSync(SOURCE, { recursive: true }).map((name) => name.replaceAll(sep, '/'));
  const folders = paths.filter((name) => !name.includes('.')).map((name) => `${name}/`);
  expect(named.filter((name) => !['src/', 'test/', ...folders, ...paths].includes(name))).toEqual([]);
  expect(folders.filter((folder) => !named.some((name) => name.startsWith(folder)))).toEqual([]);
});
