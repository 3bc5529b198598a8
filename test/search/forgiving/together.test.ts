/** Forgiving queries with the other options, in any layout of segments, and from a cold remote host. */
import { expect, test } from 'vitest';
import { MemoryDirectory, openIndex, openWriter } from '../../../src/node/index.js';
import { collect, randomSource, writeIndex } from '../../support/indexes.js';
import { slowHost } from '../../support/slow-host.js';

const random = randomSource(7);
const WORDS =
  'the kettle kettles water pressure Wi-Fi wifi --force force readOnly read only 北京大学 大学 book shelf bookshelf'.split(
    ' ',
  );
const text = (length) => Array.from({ length }, () => WORDS[Math.floor(random() ** 2 * WORDS.length)]).join(' ');
const DOCUMENTS = Array.from({ length: 1200 }, (_, i) => ({
  title: text(1 + (i % 3)),
  text: text(30),
  page: `p${i % 7}`,
  rank: i % 5,
}));
const fields = { title: { type: 'text', boost: 2 }, text: 'text', page: 'keyword', rank: 'number' };
const build = (batches) => writeIndex(new MemoryDirectory(), batches, { fields, language: 'en' });
const one = await openIndex(await build([DOCUMENTS]));
const split = await build([DOCUMENTS.slice(0, 5), DOCUMENTS.slice(5, 700), DOCUMENTS.slice(700)]);

test.each([
  ['kettles', {}],
  ['water presure', {}],
  ['the wifi --force', { operator: 'and' }],
  ['book shelf read-only', { synonyms: [['book shelf', 'kettle']] }],
  ['大学北京 *ress* kettle.shelf.nowhere', {}],
  ['water pres', { asYouType: true, boostBy: 'rank' }],
  ['bookshelf k', { asYouType: true, maxExpansions: 1, filter: { page: ['p1', 'p2'] } }],
])('%s with %j', async (query, given) => {
  const options = { ...given, forgiving: true, load: false };
  const { maxExpansions } = given;
  const reading = { ...given, boostBy: undefined, maxExpansions: undefined };
  const all = await one.search(query, { ...options, limit: Infinity });
  const matches = await one.count(query, { ...reading, forgiving: true });
  expect(all.hits.length).toBeGreaterThan(12);
  if (!maxExpansions) expect(all.hits.length).toBe(matches);
  expect((await collect(one.documents(query, { ...reading, forgiving: true }))).length).toBe(matches);

  const remote = await openIndex(slowHost(split));
  const first = await remote.search(query, { ...options, limit: 4, explain: true, snippet: true });
  const second = await remote.search(query, { ...options, limit: 4, after: first.next });
  const third = await remote.search(query, { ...options, limit: 4, offset: 8 });
  const paged = [first, second, third].flatMap(({ hits }) => hits.map(({ id, score }) => ({ id, score })));
  expect([paged, first.corrected]).toEqual([all.hits.slice(0, 12), all.corrected]);
  for (const { score, explanation, snippet } of first.hits) {
    expect(explanation.value).toBeCloseTo(score, 9);
    expect(snippet.matches.length).toBeGreaterThan(0);
  }
  await expect(remote.search(query, { ...options, forgiving: false, after: first.next })).rejects.toThrow(
    /another query/,
  );

  const { total, facets, groups } = await remote.search(query, {
    ...options,
    total: true,
    groupBy: 'page',
    facets: ['rank'],
  });
  expect([total, facets.rank.reduce((sum, { count }) => sum + count, 0)]).toEqual([matches, matches]);
  expect(groups[0].hits[0]).toEqual(all.hits[0]);
  const sorted = await remote.search(query, { ...options, sort: { field: 'rank' }, limit: Infinity });
  expect(sorted.hits.length).toBe(matches);
});

test('explain names each preference', async () => {
  const index = await openIndex(await build([[{ title: 'boiling kettles' }, { title: 'kettle boils' }]]));
  const [hit] = (await index.search('boiling kettles', { forgiving: true, explain: true })).hits;
  expect(JSON.stringify(hit.explanation)).toMatch(/typed as kettles.*side by side.*the whole field.*all of the words/);
});

test('a deleted document neither hides a typo nor supplies a correction', async () => {
  const directory = await build([['kettel', 'kettle', 'secret']]);
  const writer = await openWriter(directory, { autoMerge: false });
  await writer.delete('0');
  await writer.delete('2');
  await writer.commit();
  const index = await openIndex(directory);
  expect((await index.search('kettel secert', { forgiving: true })).corrected).toBe('kettle secert');
});

test('in a large dictionary a typo reads a few blocks, wherever it is, and one letter is not expanded', async () => {
  const word = () => Array.from({ length: 9 }, () => String.fromCharCode(97 + 26 * random())).join('');
  const words = Array.from({ length: 42_000 }, word);
  const texts = Array.from({ length: 2100 }, (_, i) => words.slice(100 * (i % 420), 100 * (1 + (i % 420))).join(' '));
  const directory = await writeIndex(new MemoryDirectory(), [[...texts, ...Array(3).fill('thermostat')]], {
    store: false,
  });
  const cold = async (query, options) => {
    const host = slowHost(directory);
    const { hits } = await (await openIndex(host)).search(query, { load: false, ...options });
    return { hits: hits.length, bytes: host.bytes.terms, rounds: host.rounds };
  };
  const forgiving = { forgiving: true };
  const [plain, right, typo, fuzzy] = [
    await cold('thermostat'),
    await cold('thermostat', forgiving),
    await cold('thermostta', forgiving),
    await cold('thermostta~'),
  ];
  expect(right.rounds).toBeLessThanOrEqual(plain.rounds + 1);
  expect(typo.rounds).toBeLessThanOrEqual(right.rounds + 2);
  expect(typo.bytes).toBeLessThan(fuzzy.bytes / 4);
  for (const query of ['thermostta', 'htermostat', 'tjermostat', 'hermostat', 'tharmostet']) {
    expect((await cold(query, forgiving)).hits, query).toBe(3);
  }
  expect((await cold('t', { ...forgiving, asYouType: true })).hits).toBe(0);
  expect((await cold('thermostat q', { ...forgiving, asYouType: true, operator: 'and' })).hits).toBe(3);
});

test('the halves of a word are read in the rounds of the word itself', async () => {
  const random = randomSource(3);
  const word = () => Array.from({ length: 7 }, () => 'abcdefghijklmnopqrstuvwxyz'[Math.floor(random() * 26)]).join('');
  const filler = (count) => Array.from({ length: count }, word).join(' ');
  // The half "func" is in some notes, where "tions" never is, so matching has no use for that list.
  const pages = Array.from({ length: 80 }, (_, i) => ({
    notes: `${filler(700)} ${i % 4 ? '' : 'func'} ${filler(700)}`,
    text: `${filler(700)} functions ${i % 8 ? '' : 'func tions, mm hub'} ${i ? '' : 'mmhub'} ${filler(700)}`,
  }));
  const directory = await writeIndex(new MemoryDirectory(), [pages]);
  const roundsOf = async (query, forgiving = true) => {
    const host = slowHost(directory);
    await (await openIndex(host, { fetchWholeBelow: 0 })).search(query, { load: false, snippet: true, forgiving });
    return host.roundsOf;
  };
  expect((await roundsOf('functions')).post.size).toBe(1);
  expect((await roundsOf('mmhub')).terms).toEqual((await roundsOf('mmhub', false)).terms);
});

test('a compound that is tried while it is mended has all of its lists read in one round', async () => {
  const random = randomSource(4);
  const word = () => `w${Math.floor(random() * 500)}`;
  const pages = Array.from(
    { length: 3000 },
    (_, i) => `${Array.from({ length: 20 }, word).join(' ')} ${i % 2 ? 'page_table' : ''}`,
  );
  const host = slowHost(await writeIndex(new MemoryDirectory(), [pages]));
  const result = await (await openIndex(host, { fetchWholeBelow: 0 })).search('page_tabel', { forgiving: true });
  expect([result.corrected, host.roundsOf.post.size]).toEqual(['page_table', 1]);
});
