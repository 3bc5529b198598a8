/** The threads run only from dist/, so these tests start real processes. */
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createAnalyzer, openIndex, verifyIndex } from '../../src/node/index.js';
import { REPOSITORY, runModule } from '../support/bundles.js';
import { collect, randomSource, scratchFolder, writeIndex } from '../support/indexes.js';

const random = randomSource(4);
const word = () =>
  ['Running', 'the', 'Crème', '北京', 'runs'][Math.floor(random() * 12)] ?? `w${Math.floor(90_000 ** random())}`;
const text = (words) => Array.from({ length: words }, word).join(' ');
const DOCUMENTS = Array.from({ length: 12_000 }, (_, i) => ({
  id: String(i % 11_000),
  text: i % 500 === 0 ? text(3000) : [text(20), text(10)],
  ...(i % 3 === 0 && { title: text(3), year: i % 50, ripe: i % 2 === 0 }),
}));

/** A copy of dist/node, which a test may damage. */
function installed() {
  const folder = scratchFolder();
  cpSync(join(REPOSITORY, 'dist/node'), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(folder, 'documents.json'), JSON.stringify(DOCUMENTS));
  return folder;
}

/** Runs `steps` with a writer. Resolves to what they return, and how many threads were started. */
function withWriter(folder, steps) {
  return runModule(
    folder,
    `import { readFileSync } from 'node:fs';
    import { createIndex } from './index.js';
    const threads = [];
    process.on('worker', (thread) => threads.push(thread));
    const documents = JSON.parse(readFileSync('documents.json'));
    const writer = await createIndex('idx', { language: 'en' });
    const addAll = async (some = documents) => { for (const each of some) await writer.add(each); };
    const result = await (async () => { ${steps} })();
    console.log(JSON.stringify({ result, threads: threads.length }));`,
  );
}

async function contentsOf(folder) {
  const index = await openIndex(folder);
  const { segments, sections, tokens, postings } = await index.inspect();
  const contents = {
    totals: [
      segments.length,
      sections.postings,
      sections.positions,
      tokens,
      postings,
      (await verifyIndex(folder)).problems,
    ],
    terms: await collect(index.terms('text')),
    postings: await collect((await index.lookup('text', 'crème')).postings({ positions: true })),
    hits: await index.search('"running the" runn* 北京 +year:<9', { snippet: true, limit: 50 }),
    words: await index.complete('cr'),
  };
  await index.close();
  return contents;
}

const hasCores = availableParallelism() > 1;
let expected;
const oneThread = () =>
  (expected ??= writeIndex(scratchFolder(), [DOCUMENTS], { language: 'en', memoryBudget: 31 << 20 }).then(contentsOf));

test('threads build the index that one thread builds', async () => {
  const folder = installed();
  const { threads } = await withWriter(folder, 'await addAll(); await writer.commit(); await writer.close();');
  expect(threads).toBe(hasCores ? 2 : 0);
  expect(await contentsOf(join(folder, 'idx'))).toEqual(await oneThread());
});

test.each([
  ['in WebAssembly', [], 1],
  ['in JavaScript, if the WebAssembly is lost too', ['inverter.wasm'], 0],
])('where a bundler has left the thread behind, the work is done without it: %s', async (_, lost, instances) => {
  const folder = installed();
  for (const name of ['inverter-thread.js', ...lost]) rmSync(join(folder, name));
  const steps = `let count = 0;
    WebAssembly.Instance = class extends WebAssembly.Instance { number = count++; };
    await addAll(); await writer.commit(); await writer.close(); return count;`;
  expect((await withWriter(folder, steps)).result).toBe(instances);
  expect(await contentsOf(join(folder, 'idx'))).toEqual(await oneThread());
});

test('without the thread, two writers at once and a rollback keep their documents apart', async () => {
  const folder = installed();
  rmSync(join(folder, 'inverter-thread.js'));
  // The first commit finds that there is no thread, so that all after it is inverted as it is added.
  const steps = `const other = await createIndex('other');
    for (const each of documents.slice(0, 1000)) await other.add(each);
    await other.commit();
    await addAll(documents.slice(5000, 6000)); await writer.rollback();
    for (const [i, each] of documents.entries()) {
      await writer.add(each);
      if (i % 3 === 0) await other.add({ id: 'o' + i, text: each.text, title: 'quince' });
      if (i % 4000 === 3999) await other.commit();
    }
    await writer.commit(); await writer.close(); await other.close();`;
  await withWriter(folder, steps);
  expect(await contentsOf(join(folder, 'idx'))).toEqual(await oneThread());
  const other = await openIndex(join(folder, 'other'));
  expect(await other.count('title:quince')).toBe(4000);
  await other.close();
});

test('the thread does not load the library', () => {
  const importsOf = (name) =>
    [...readFileSync(join(REPOSITORY, 'dist/node', name), 'utf8').matchAll(/^import .*"\.\/(.*)";$/gm)].flatMap(
      ([, each]) => [each, ...importsOf(each)],
    );
  const hasLibrary = (entry) => importsOf(entry).some((name) => name.startsWith('library-'));
  expect(['index.js', 'inverter-thread.js'].map(hasLibrary)).toEqual([true, false]);
});

test('a small segment starts no thread', async () => {
  const steps = 'await addAll(documents.slice(1, 50)); return (await writer.commit()).documents;';
  expect(await withWriter(installed(), steps)).toEqual({ result: 49, threads: 0 });
});

test('a rollback leaves nothing in the thread, and an unclosed writer lets the process end', async () => {
  const steps = `await addAll(); await writer.rollback();
    await addAll(documents.slice(0, 3000)); await writer.commit();
    await addAll(documents.slice(3000, 6000)); const { documents: count } = await writer.commit();
    await addAll(); return count;`;
  const folder = installed();
  expect((await withWriter(folder, steps)).result).toBe(6000);
  expect((await verifyIndex(join(folder, 'idx'))).problems).toEqual([]);
});

test.runIf(hasCores)('a thread that dies fails the commit, and leaves the last one whole', async () => {
  const folder = installed();
  const steps = `await addAll(); await writer.commit();
    const before = readFileSync('idx/manifest.termstone');
    for (let i = 0; i < 3; i++) await addAll();
    await Promise.all(threads.map((thread) => thread.terminate()));
    const error = await writer.commit().catch((error) => error);
    await writer.close();
    return [error.code, error.message, before.equals(readFileSync('idx/manifest.termstone'))];`;
  expect((await withWriter(folder, steps)).result).toEqual(['IO', expect.stringContaining('indexing thread'), true]);
  expect(readdirSync(join(folder, 'idx'))).toHaveLength(7);
});

test('the thread uses the version of the analyzer that the index records', async () => {
  const folder = installed();
  await writeIndex(join(folder, 'old'), [['リンゴ']], { analyzer: await createAnalyzer('en') });
  await withWriter(
    folder,
    `const old = await (await import('./index.js')).openWriter('old');
    for (let i = 1; i < 3000; i++) await old.add({ id: String(i), text: 'リンゴ ' + 'plum '.repeat(20) });
    await old.commit();
    await old.close();
    await writer.close();`,
  );
  const index = await openIndex(join(folder, 'old'));
  expect([await index.count('リンゴ'), await index.count('りんご')]).toEqual([3000, 0]);
});
