/** What a cold query costs on a slow host: how many times it waits, and what it reads. */
import { beforeAll, describe, expect, test } from 'vitest';
import { MemoryDirectory, openIndex } from '../../../src/node/index.js';
import { randomSource, writeIndex } from '../../support/indexes.js';
import { slowHost } from '../../support/slow-host.js';

async function cold(directory, query, options) {
  const host = slowHost(directory);
  const { hits } = await (await openIndex(host)).search(query, options);
  expect(hits).toEqual((await (await openIndex(directory)).search(query, options)).hits);
  return { hits, rounds: host.rounds, bytes: host.bytes };
}

function sizeOf(directory, kind) {
  return [...directory.files].find(([name]) => name.endsWith(`.${kind}`))[1].length;
}

/** Words follow Zipf's law. One document in `every` holds "the rare phrase". */
function corpus(size, words, every) {
  const random = randomSource(size);
  const word = () =>
    ['the', 'walking', 'walked'][Math.floor(random() * 8)] ?? `w${Math.floor(20_000 ** random()).toString(36)}`;
  const text = (count) => Array.from({ length: count }, word).join(' ');
  return Array.from({ length: size }, (_, i) => ({
    title: text(3),
    text: `${text(words / 2)} ${i % every === 0 ? 'the rare phrase ' : ''}${text(words / 2)}`,
    year: 1900 + (i % 100),
  }));
}

const QUERIES = [
  'rare',
  'the',
  'rare phrase w1 w2 w3 wa wb w1a w2b w3c w4d the walking',
  '+rare +the',
  '+rare -wzzz w2',
  '"the rare phrase"',
  '"the walking"',
  '"the rare"~2 w1',
  'ra*',
  'walk* w1*',
  'the-rare-phr*',
  'rair~2 phrsae~',
  '+the +year:1900..1950',
];

describe.each(['none', 'en'])('with language %s', (language) => {
  let short, long;
  beforeAll(async () => {
    short = await writeIndex(new MemoryDirectory(), [corpus(60_000, 24, 4000)], { language });
    long = await writeIndex(new MemoryDirectory(), [corpus(200, 6000, 12)], { language });
  });

  test.each(QUERIES)('%s takes at most five rounds on short documents', async (query) => {
    for (const options of [{}, { load: false, total: true }, { snippet: true }]) {
      const { hits, rounds } = await cold(short, query, options);
      expect(hits).toHaveLength(10);
      expect(rounds, JSON.stringify(options)).toBeLessThanOrEqual(5);
    }
  });

  test.each(QUERIES)('%s takes five rounds on long pages, and six with snippets', async (query) => {
    for (const [options, most] of [
      [{}, 5],
      [{ load: ['title'] }, 5],
      [{ snippet: true }, 6],
      [{ load: ['title'], snippet: true }, 6],
    ]) {
      const { hits, rounds } = await cold(long, query, options);
      expect(hits).toHaveLength(10);
      expect(rounds, JSON.stringify(options)).toBeLessThanOrEqual(most);
    }
  });

  test('a snippet reads a chunk of each page, not the page', async () => {
    const { bytes, hits } = await cold(long, 'rare phrase', { load: ['title'], snippet: true });
    expect(hits.every(({ snippet }) => snippet.text.includes('rare phrase'))).toBe(true);
    expect(bytes.text).toBeLessThan((await cold(long, 'rare phrase', {})).bytes.text / 4);
  });

  test('a phrase reads positions only for its candidates', async () => {
    const { positionLength } = await (await openIndex(short)).segments[0].termInfo('text', 'the');
    expect((await cold(short, 'text:"the rare phrase"', { load: false })).bytes.pos).toBeLessThan(positionLength / 3);
    expect((await cold(short, '+the +rare', { load: false })).bytes.pos).toBeUndefined();
  });

  test('a rare word reads one block of the dictionary, and no norms', async () => {
    const { bytes } = await cold(short, 'rare', { load: false });
    expect(bytes.post).toBeLessThanOrEqual(2048);
    expect(bytes.terms).toBeLessThan(sizeOf(short, 'terms') / 10);
  });
});

test('an intersection reads only the blocks of a long list that its rare word points to', async () => {
  const random = randomSource(9);
  const documents = Array.from(
    { length: 300_000 },
    (_, i) => `${'the '.repeat(Math.floor(random() * 3))}${i % 60_000 === 7 ? 'rare the' : 'x'}`,
  );
  const directory = await writeIndex(new MemoryDirectory(), [documents], { store: false });
  const { postingLength, headLength } = await (await openIndex(directory)).segments[0].termInfo('text', 'the');
  const { hits, bytes, rounds } = await cold(directory, '+rare +the', { load: false });
  expect(hits).toHaveLength(5);
  expect(bytes.post).toBeLessThan(headLength + (postingLength - headLength) / 2);
  expect(rounds).toBeLessThanOrEqual(5);
});

test('a small index takes two rounds, whatever is asked of it', async () => {
  const host = slowHost(await writeIndex(new MemoryDirectory(), [corpus(50, 20, 5)]));
  const index = await openIndex(host);
  for (const query of QUERIES) await index.search(query, { snippet: true });
  expect(host.rounds).toBe(2);
});

test('rounds do not grow with segments', async () => {
  const documents = corpus(2100, 700, 100);
  const sevenths = Array.from({ length: 7 }, (_, i) => documents.slice(300 * i, 300 * (i + 1)));
  const options = { language: 'en', store: false };
  const [one, seven] = [
    await writeIndex(new MemoryDirectory(), [documents], options),
    await writeIndex(new MemoryDirectory(), sevenths, options),
  ];
  for (const query of QUERIES) {
    const [few, many] = [await cold(one, query, { total: true }), await cold(seven, query, { total: true })];
    expect(many.hits).toEqual(few.hits);
    expect(many.rounds, query).toBeLessThanOrEqual(few.rounds);
  }
});

test("a hit's id costs about a kilobyte, where nothing else is stored", async () => {
  const random = randomSource(3);
  const documents = Array.from({ length: 20_000 }, (_, i) => ({
    id: `/posts/${Math.floor(random() * 1e6).toString(36)}/${i}`,
    text: i % 2000 === 999 ? 'rare' : 'common',
  }));
  const { hits, bytes } = await cold(
    await writeIndex(new MemoryDirectory(), [documents], { store: false }),
    'rare',
    {},
  );
  expect(hits).toHaveLength(10);
  expect(bytes.docs).toBeLessThanOrEqual(10 * 1024);
});
