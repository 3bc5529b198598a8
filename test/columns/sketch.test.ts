/** A sketch's marks keep the order of values, and its sieves hold back no value in their range. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isHeldBack, Mark, Sketch } from '../../src/columns/sketch.js';

const number = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.integer({ min: -300, max: 300 }));
const rising = (length) =>
  fc.array(number, { minLength: length, maxLength: length }).map((all) => all.sort((a, b) => a - b));

test('a greater value never has a smaller mark, however near or far the extremes are', () => {
  fc.assert(
    fc.property(rising(2), rising(3), ([least, greatest], [low, value, high]) => {
      const sketch = new Sketch(1, least, greatest);
      const marks = [-Infinity, low, value, high, Infinity].map((each) => sketch.markOf(each));
      const all = [Mark.Least, ...marks, Mark.Greatest];
      expect(all).toEqual(all.toSorted((a, b) => a - b));
      const sieve = sketch.between(low, high);
      expect([marks[2], Mark.Unknown, Mark.NoValue].map((mark) => isHeldBack(mark, sieve.low, sieve.high))).toEqual([
        false,
        false,
        true,
      ]);
    }),
    { numRuns: 2000 },
  );
});

test('a narrow range of even values holds back nearly all others', () => {
  const sketch = new Sketch(1, 0, 9999);
  const { low, high } = sketch.between(5000, 5099);
  const passed = Array.from({ length: 10_000 }, (_, value) => !isHeldBack(sketch.markOf(value), low, high));
  expect(passed.filter(Boolean).length).toBeLessThan(200);
});
