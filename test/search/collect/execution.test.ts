/** What an execution must get right when bounds are tight or bytes are missing. */
import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import { MemoryDirectory, openIndex } from '../../../src/node/index.js';
import { PhraseMatcher } from '../../../src/search/match/phrase-matcher.js';
import { accumulators, batches, scoreBuffers } from '../../../src/search/match/scratch.js';
import { indexOf, randomSource, writeIndex } from '../../support/indexes.js';

afterEach(() => vi.restoreAllMocks());

test('a sloppy phrase may occur more often than its rarest word, and its bound allows for that', async () => {
  const documents = Array.from({ length: 6000 }, (_, i) =>
    i % 10 === 0 ? 'x x plum jam x x x x' : 'jam x x x x x x x',
  );
  documents[5000] = 'jam jam jam jam plum jam jam jam';
  const index = await indexOf(documents);
  const query = '"plum jam"~4 absent jam';
  const { hits } = await index.search(
    { type: 'bool', must: ['"plum jam"~4', { type: 'all', boost: 0.001 }] },
    { limit: 1 },
  );
  expect(hits[0].id).toBe('5000');
  expect((await index.search(query, { limit: 1 })).hits[0].id).toBe('5000');
});

let directory;
beforeAll(async () => {
  const random = randomSource(2);
  const text = () => Array.from({ length: 60 }, () => ['the', 'of', 'a', 'b'][Math.floor(random() * 4)]).join(' ');
  directory = await writeIndex(new MemoryDirectory(), [Array.from({ length: 5000 }, text)], { store: false });
});

const QUERY = 'a "the of the of"';
const answer = async (index) => (await index.search(QUERY, { load: false })).hits;

test('a window that misses bytes leaves no buffer half used', async () => {
  const missed = vi.spyOn(PhraseMatcher.prototype, 'requestFor');
  const index = await openIndex(directory);
  const cold = await answer(index);
  expect(missed).toHaveBeenCalledOnce();
  expect([batches, scoreBuffers, accumulators].map(({ depth }) => depth)).toEqual([0, 0, 0]);
  expect(cold).toEqual(await answer(index));
});

test('should the second round fall short, a third reads the lists whole', async () => {
  const expected = await answer(await openIndex(directory));
  const fallsShort = vi.spyOn(PhraseMatcher.prototype, 'requestFor').mockImplementation(() => undefined);
  expect(await answer(await openIndex(directory))).toEqual(expected);
  expect(fallsShort).toHaveBeenCalledOnce();
});
