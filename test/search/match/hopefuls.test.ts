/** The test that spares most postings their score, against scoring them all. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { barFor, hopefuls, RUN } from '../../../src/search/match/hopefuls.js';

const damping = Float64Array.from({ length: 256 }, (_, norm) => (norm === 255 ? Infinity : 0.3 + norm / 7));
const scoreOf = (weight, { freq, norm }) => Math.fround(weight * (freq / (freq + damping[norm])));

const posting = fc.record({
  freq: fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 2 ** 31 - 1 })),
  norm: fc.nat(255),
});
const block = fc.array(posting, { minLength: 1, maxLength: 128, size: 'max' });
const weights = fc.oneof(fc.double({ min: 0.01, max: 100, noNaN: true }), fc.constantFrom(1e-43, 1e-39, 1e30));

/** The indexes that are let through, in runs from `first` on. */
function passing(postings, first, weight, floor) {
  const cursor = {
    docs: Int32Array.from(postings, (_, i) => 2 * i),
    extraFreqs: Int32Array.from(postings, ({ freq }) => freq - 1),
  };
  const norms = Uint8Array.from(postings.flatMap(({ norm }) => [norm, 0]));
  const passed = [];
  for (let start = first; start < postings.length; start += RUN) {
    const bits = hopefuls(cursor, norms, damping, barFor(weight, floor), start, Math.min(postings.length, start + RUN));
    for (let bit = 0; bit < RUN; bit++) if ((bits >>> bit) & 1) passed.push(start + bit);
  }
  return passed;
}

test('no posting that scores above the floor is ruled out, however narrowly it does', () => {
  const nearness = fc.constantFrom(1, 1 - 1e-15, 1 - 1e-9, 1 - 1e-7, 0.5, 0, -1);
  fc.assert(
    fc.property(block, fc.nat(), fc.nat(), weights, nearness, (postings, at, pick, weight, near) => {
      const first = at % postings.length;
      const floor = scoreOf(weight, postings[pick % postings.length]) * near;
      const passed = passing(postings, first, weight, floor);
      const winners = [...postings.keys()].filter((i) => i >= first && scoreOf(weight, postings[i]) > floor);
      expect(winners.filter((i) => !passed.includes(i))).toEqual([]);
      expect(passed.filter((i) => i >= postings.length)).toEqual([]);
    }),
    { numRuns: 1000 },
  );
});

test('in a full block, all that score clearly less are ruled out', () => {
  const full = fc.array(posting, { minLength: 128, maxLength: 128 });
  fc.assert(
    fc.property(full, fc.integer({ min: 1, max: 1500 }), (postings, thousandths) => {
      const floor = (3 * thousandths) / 1000;
      expect(passing(postings, 0, 3, floor).filter((i) => scoreOf(3, postings[i]) < floor * 0.9999)).toEqual([]);
    }),
  );
});
