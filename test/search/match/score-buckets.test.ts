/** Buckets of scored postings, against a plain list. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Batch, WINDOW } from '../../../src/search/match/matcher.js';
import { ScoreBuckets } from '../../../src/search/match/score-buckets.js';

const budget = { spend() {} };
const out = new Batch();

const cases = fc.constantFrom(1, 50, 40_000, 2 ** 30 - 1).chain((docCount) => {
  // Half of the documents crowd together at the end.
  const doc = fc.oneof(
    fc.nat(docCount - 1),
    fc.nat(Math.min(docCount - 1, 200)).map((back) => docCount - 1 - back),
  );
  const score = fc.nat(12).map((quarters) => quarters / 4);
  const window = fc.tuple(doc, fc.integer({ min: 1, max: WINDOW }), fc.oneof(fc.constant(-1), score));
  return fc.record({
    docCount: fc.constant(docCount),
    postings: fc.array(fc.tuple(doc, score), { minLength: 1, maxLength: 500, size: 'max' }),
    windows: fc.array(window, { minLength: 5, maxLength: 5 }),
  });
});

test('any window has each of its documents once, in order, with its best score', () => {
  fc.assert(
    fc.property(cases, ({ docCount, postings, windows }) => {
      const buckets = new ScoreBuckets(postings.length, docCount, budget);
      const best = new Map();
      for (const [doc, score] of postings) {
        buckets.add(doc, score);
        best.set(doc, Math.max(score, best.get(doc) ?? 0));
      }
      const sorted = [...best].sort(([a], [b]) => a - b);
      expect([...buckets.docs()]).toEqual(sorted.map(([doc]) => doc));
      expect(buckets.cells.byteLength).toBeLessThanOrEqual(ScoreBuckets.bytesFor(postings.length));
      for (const [from, length, floor] of windows) {
        const to = Math.min(docCount, from + length);
        const within = sorted.filter(([doc]) => doc >= from && doc < to);
        expect(buckets.best(from, to)).toBe(Math.max(0, ...within.map(([, score]) => score)));
        buckets.fill(from, to, floor, out);
        const filled = Array.from({ length: out.size }, (_, i) => [out.docs[i], out.scores[i]]);
        expect(filled).toEqual(within.filter(([, score]) => score > floor));
      }
    }),
    { numRuns: 200 },
  );
});
