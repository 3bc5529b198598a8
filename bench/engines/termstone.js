/** termstone, as built into dist/. Each entry point is imported by the tasks that use it, as a program would. */
import { join } from 'node:path';
import { LIMIT } from './syntax.js';

const SEGMENTS = 10;
const library = () => import('../../dist/node/index.js');

/**
 * Builds ten segments of equal size. Every other index is built by the command line.
 * @param {Iterable<{ id: string, text: string }>} documents
 * @param {string} directory
 */
export async function build(documents, directory) {
  const { createIndex, openIndex } = await library();
  const all = [...documents];
  const writer = await createIndex(directory, { fields: { text: 'text' }, store: false, autoMerge: false });
  const boundary = (segment) => Math.floor((all.length * segment) / SEGMENTS);
  for (let segment = 0; segment < SEGMENTS; segment++) {
    for (const document of all.slice(boundary(segment), boundary(segment + 1))) await writer.add(document);
    await writer.commit();
  }
  await writer.close();
  const index = await openIndex(directory);
  if (index.segments.length !== SEGMENTS) throw new Error(`The index has ${index.segments.length} segments.`);
  await index.close();
}

/**
 * @param {Iterable<{ id: string, text: string, at: number, tags: string[] }>} documents
 * @param {string} directory
 */
export async function buildCatalogue(documents, directory) {
  const { createIndex } = await library();
  const writer = await createIndex(directory, { fields: { text: 'text', at: 'date', tags: 'keyword' }, store: false });
  for (const document of documents) await writer.add(document);
  await writer.merge();
  await writer.close();
}

const between = (from, to) => ({ at: { gte: Number(from), lte: Number(to) } });

/** @param {string} location a path or a URL */
export async function open(location) {
  const index = await (await library()).openIndex(location);
  const hitsOf = (result) => result.hits;
  return {
    search: (query) => index.search(query, { limit: LIMIT, load: false }).then(hitsOf),
    forgiving: (query) => index.search(query, { limit: LIMIT, load: false, forgiving: true }).then(hitsOf),
    forgivingAll: (query) =>
      index.search(query, { limit: LIMIT, load: false, forgiving: true, operator: 'and' }).then(hitsOf),
    documents: (query) => index.search(query, { limit: LIMIT }).then(hitsOf),
    forgivingDocuments: (query) => index.search(query, { limit: LIMIT, forgiving: true }).then(hitsOf),
    forgivingAllDocuments: (query) =>
      index.search(query, { limit: LIMIT, forgiving: true, operator: 'and' }).then(hitsOf),
    snippets: (query) => index.search(query, { limit: LIMIT, load: false, snippet: true }).then(hitsOf),
    complete: (prefix) => index.complete(prefix, { limit: LIMIT }),
    count: (query) => index.count(query),
    close: () => index.close(),
    async newest(query) {
      const { hits } = await index.search(query, { limit: LIMIT, load: false, sort: [{ field: 'at', order: 'desc' }] });
      return hits.map(({ id }) => id).join(' ');
    },
    async tags(query) {
      const { facets } = await index.search(query, { limit: LIMIT, load: false, facets: ['tags'] });
      return facets.tags.map(({ value, count }) => `${value}:${count}`).join(' ');
    },
    within: (query, from, to) =>
      index.search(query, { limit: LIMIT, load: false, filter: between(from, to) }).then(hitsOf),
    countWithin: (query, from, to) => index.count(query, { filter: between(from, to) }),
  };
}

/**
 * @param {Iterable<{ id: string, title: string, text: string }>} documents
 * @param {string} directory
 * @param {string} [reading] the option that says how queries are read
 * @returns {Promise<(query: string) => Promise<string[]>>}
 */
export async function ranker(documents, directory, reading = 'plain') {
  const { createIndex, openIndex } = await library();
  const writer = await createIndex(directory, { fields: { title: 'text', text: 'text' }, language: 'en' });
  for (const { id, title, text } of documents) await writer.add({ id, title, text });
  await writer.commit();
  await writer.close();
  const index = await openIndex(directory);
  return async (query) =>
    (await index.search(query, { limit: LIMIT, load: false, [reading]: true })).hits.map((hit) => hit.id);
}

/**
 * @param {string[]} sortedKeys
 * @param {string} directory
 * @returns {Promise<(keys: string[]) => Promise<number>>} sums the values of some keys
 */
export async function table(sortedKeys, directory) {
  const { SSTableReader, SSTableWriter, uintCodec } = await import('../../dist/node/sstable.js');
  const path = join(directory, 'words.sst');
  const writer = await SSTableWriter.create(path, { codec: uintCodec });
  for (const [value, key] of sortedKeys.entries()) await writer.add(key, value);
  await writer.finish();
  const reader = await SSTableReader.open(path, { codec: uintCodec });
  return async (keys) => {
    let sum = 0;
    for (let i = 0; i < keys.length; i++) sum += await reader.get(keys[i]);
    return sum;
  };
}
