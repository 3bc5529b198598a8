/** One corpus and one set of questions, for comparing an index that is read remotely with the same on a disk. */
import { onTestFinished } from 'vitest';
import { openIndex, type CreateOptions, type Index, type SearchOptions } from '../../src/node/index.js';
import { randomSource, scratchFolder, writeIndex } from './indexes.js';
import { startStaticHost, type HostSettings, type StaticHost } from './static-host.js';

/** Numbers of documents: for an index that is fetched whole, and for one that is not. */
export const SIZES = { small: 40, large: 1500 } as const;

export const SCHEMA: CreateOptions = {
  language: 'en',
  fields: { title: { type: 'text', boost: 2 }, text: 'text', tag: 'keyword', year: 'number' },
};

const COMMON_WORDS = 'the plums jam boiling sugar orchard ripe stone lemon café jar summer'.split(' ');

/** A few words are frequent and thousands are rare. Every 20th text is long enough to be stored in chunks. */
export function corpus(count: number, seed = 1): Record<string, string | number>[] {
  const random = randomSource(seed);
  const word = (): string => {
    const rank = Math.floor(20_000 ** random()) - 1;
    return COMMON_WORDS[rank] ?? `w${rank.toString(36)}`;
  };
  const words = (length: number): string => Array.from({ length }, word).join(' ');
  return Array.from({ length: count }, (_, i) => ({
    id: `doc-${i}`,
    title: words(3),
    text: words(i % 20 === 0 ? 2000 : 40),
    tag: `tag${i % 7}`,
    year: 2000 + (i % 25),
  }));
}

export const SEARCHES: [query: string, options: SearchOptions][] = [
  ['plum', { snippet: true, load: ['title'] }],
  ['cafe orchard w1a', { total: true }],
  ['+lemon +jar -summer', { load: false, offset: 2 }],
  ['"plum jam"', { snippet: true, load: false }],
  ['ripe orch', { asYouType: true, snippet: true, load: false }],
  ['lemmon~ title:sugar', { load: false, explain: true, limit: 3 }],
  ['stone year:>=2003', { filter: { tag: ['tag1', 'tag2'] }, load: ['year'] }],
  ['"plum jam" lem* year:>2003', { load: false, explain: true, limit: 2 }],
  ['absent', {}],
];

/**
 * All that an index says to the questions, or with `onlySearches`, to those that `termstone/reader` takes. It refers
 * to nothing outside itself, so that a page can run it too.
 */
export async function answersOf(index: Index, searches = SEARCHES, onlySearches = false): Promise<unknown> {
  const results = [];
  for (const [query, options] of searches) results.push(await index.search(query, options));
  const terms = [];
  for await (const term of onlySearches ? [] : index.terms('text', { prefix: 'w1a' })) terms.push(term);
  return {
    results,
    terms,
    docCount: index.docCount,
    count: await index.count('jam OR sugar'),
    completions: await index.complete('s'),
    docFreq: onlySearches ? undefined : (await index.lookup('text', 'boils'))?.docFreq,
    document: await index.get('doc-20'),
  };
}

export async function answersAt(...target: Parameters<typeof openIndex>): Promise<unknown> {
  const index = await openIndex(...target);
  try {
    return await answersOf(index);
  } finally {
    await index.close();
  }
}

/** An index that is closed when the test ends. */
export async function opened(...target: Parameters<typeof openIndex>): Promise<Index> {
  const index = await openIndex(...target);
  onTestFinished(() => index.close());
  return index;
}

/** A folder with an index of the corpus, until the test ends. */
export function corpusFolder(count: number, options: CreateOptions = {}): Promise<string> {
  return writeIndex(scratchFolder(), [corpus(count)], { ...SCHEMA, ...options });
}

/** A static host for a folder, until the test ends. */
export async function hosted(folder: string, settings?: HostSettings): Promise<StaticHost> {
  const host = await startStaticHost(folder, settings);
  onTestFinished(() => host.close());
  return host;
}
