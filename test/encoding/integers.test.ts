import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { addUp, packGroup, READ_SLACK, skipGroup, unpackGroup, valueInGroup } from '../../src/encoding/bit-packing.js';
import { BitSet, lowestBit, popCount } from '../../src/encoding/bit-set.js';
import { ByteReader } from '../../src/encoding/byte-reader.js';
import { ByteWriter } from '../../src/encoding/byte-writer.js';
import { concatBytes, viewOf } from '../../src/encoding/bytes.js';
import { failure, hex } from './support.js';

const EDGES = Array.from({ length: 53 }, (_, bits) => [2 ** bits - 1, 2 ** bits]).flat();

describe('varints', () => {
  function plainVarint(value) {
    return value < 128n ? [Number(value)] : [Number(value % 128n) + 128, ...plainVarint(value / 128n)];
  }

  test('are passed over by count, and not past the end', () => {
    const out = new ByteWriter();
    const ends = [0, ...EDGES.map((value) => out.varint(value).length)];
    ends.forEach((end, count) => {
      const reader = new ByteReader(out.written());
      reader.skipVarints(count);
      expect(reader.position).toBe(end);
      if (count > 0) expect(() => new ByteReader(out.bytes, 0, end - 1).skipVarints(count)).toThrow(failure('CORRUPT'));
    });
  });

  test('match a plain encoder at every power of two, and end early when cut', () => {
    for (const value of [...EDGES, Number.MAX_SAFE_INTEGER]) {
      const bytes = new ByteWriter(0).varint(value).copy();
      expect([...bytes]).toEqual(plainVarint(BigInt(value)));
      expect(new ByteReader(bytes).varint()).toBe(value);
      expect(() => new ByteReader(bytes, 0, bytes.length - 1).varint()).toThrow(failure('CORRUPT'));
    }
  });

  test('read back among other fields', () => {
    const record = fc.tuple(fc.maxSafeNat(), fc.maxSafeNat(), fc.string({ unit: 'binary' }));
    fc.assert(
      fc.property(fc.array(record), (records) => {
        const out = new ByteWriter(1);
        for (const [a, b, text] of records) out.varint(a).uint64(b).string(text);
        const reader = new ByteReader(out.written());
        expect(records.map(() => [reader.varint(), reader.uint64(), reader.string()])).toEqual(records);
        expect(reader.remaining).toBe(0);
      }),
    );
  });

  test.each([
    ['varint', plainVarint(2n ** 53n), '2^53'],
    ['varint', new Array(12).fill(0x80), 'too long'],
    ['uint64', [0, 0, 0, 0, 0, 0, 0x20, 0], '2^53'],
    ['count', [3, 0, 0], 'exceeds the data'],
    ['sized', [3, 0, 0], 'ends early'],
  ])('%s refuses %j', (method, bytes, text) => {
    expect(() => new ByteReader(Uint8Array.from(bytes))[method]()).toThrow(failure('CORRUPT', text));
  });
});

describe('bit packing', () => {
  /** Decodes a group bit by bit, as the layout describes it. */
  function plainUnpack(bytes, count) {
    const field = (at, index, width) => {
      let value = 0;
      for (let i = 0, bit = index * width; i < width; i++, bit++)
        value += ((bytes[at + (bit >> 3)] >> (bit % 8)) & 1) * 2 ** i;
      return value;
    };
    const width = bytes[0] % 128;
    const [lows, exceptions] = bytes[0] < 128 ? [1, 0] : [3, bytes[1]];
    const values = Array.from({ length: count }, (_, i) => field(lows, i, width));
    const indexes = lows + Math.ceil((count * width) / 8);
    for (let i = 0; i < exceptions; i++)
      values[bytes[indexes + i]] += field(indexes + exceptions, i, bytes[2]) * 2 ** width;
    return values;
  }

  function pack(values) {
    const out = new ByteWriter(0);
    packGroup(out, Int32Array.of(99, ...values, 99), 1, values.length);
    return out.copy();
  }

  function check(values) {
    const bytes = pack(values);
    const count = values.length;
    // Set bits on both sides show any value that is taken from outside the group.
    const view = viewOf(concatBytes([Uint8Array.of(255), bytes, new Uint8Array(READ_SLACK).fill(255)]));
    const out = new Int32Array(128).fill(-1);
    expect(unpackGroup(view, 1, bytes.length + 1, count, out)).toBe(bytes.length + 1);
    const decoded = [
      plainUnpack(bytes, count),
      out.subarray(0, count),
      values.map((_, i) => valueInGroup(view, 1, count, i)),
    ];
    expect(decoded.map(String)).toEqual(new Array(3).fill(String(values)));
    expect(() => skipGroup(view, 1, bytes.length, count)).toThrow(failure('CORRUPT'));
  }

  test.each([1, 2, 3, 5, 8, 9, 127, 128])('every width reads back, %i values a group', (count) => {
    for (const value of EDGES.filter((edge) => edge < 2 ** 31)) {
      check(new Array(count).fill(value));
      check(Array.from({ length: count }, (_, i) => (i === count - 1 ? value : i % 2)));
    }
  });

  test('any mix of widths reads back', () => {
    const value = fc.tuple(fc.nat(), fc.oneof(fc.constant(28), fc.nat(31))).map(([bits, shift]) => bits >>> shift);
    fc.assert(fc.property(fc.array(value, { minLength: 1, maxLength: 128, size: 'max' }), check));
  });

  test('each width keeps neighbouring values apart', () => {
    for (let width = 1; width <= 24; width++) {
      const top = 2 ** (width - 1);
      check(Array.from({ length: 125 }, (_, i) => top + ((Math.imul(i + 1, 0x9e3779b1) >>> 8) % top)));
    }
  });

  test('gaps add up as in a plain loop, and any overflow is noticed', () => {
    const gap = fc.oneof({ weight: 100, arbitrary: fc.nat(5000) }, { weight: 1, arbitrary: fc.nat() });
    const gaps = fc.array(gap, { minLength: 1, maxLength: 128, size: 'max' });
    fc.assert(
      fc.property(gaps, fc.integer({ min: -1, max: 2 ** 30 }), (values, base) => {
        let sum = base;
        const sums = values.map((value) => (sum += value + 1));
        const array = Int32Array.of(...values, 77);
        expect(addUp(array, values.length, base, array)).toBe(sum < 2 ** 31 ? sum : -1);
        if (sum < 2 ** 31) expect([...array]).toEqual([...sums, 77]);
      }),
      { numRuns: 300 },
    );
  });

  test('zeros take one byte, and one outlier does not widen the rest', () => {
    expect(hex(pack(new Array(128).fill(0)))).toBe('00');
    expect(hex(pack([...new Array(127).fill(1), 513]))).toBe(`810109${'ff'.repeat(16)}7f0001`);
  });

  test.each([[[25]], [[128, 1, 25]], [[128 + 8, 1, 24]]])('the header %j is refused', (header) => {
    const view = viewOf(concatBytes([Uint8Array.from(header), new Uint8Array(64)]));
    expect(() => skipGroup(view, 0, 60, 1)).toThrow(failure('CORRUPT', 'malformed'));
  });
});

describe('BitSet', () => {
  test('agrees with a Set', () => {
    fc.assert(
      fc.property(fc.constantFrom(1, 31, 32, 33, 64, 200), fc.array(fc.nat()), (size, numbers) => {
        const members = [...new Set(numbers.map((number) => number % size))].sort((a, b) => a - b);
        const set = new BitSet(size);
        for (const member of members) set.add(member);
        set.clone().words.fill(-1);
        const all = Array.from({ length: size + 1 }, (_, i) => i);
        expect([[...set], all.filter((i) => set.has(i)), set.count()]).toEqual([members, members, members.length]);
        expect(all.map((i) => set.next(i))).toEqual(all.map((i) => members.find((member) => member >= i) ?? size));
      }),
    );
  });

  test('popCount and lowestBit agree with the binary digits', () => {
    fc.assert(
      fc.property(fc.integer().filter(Boolean), (word) => {
        const digits = [...(word >>> 0).toString(2)].reverse();
        expect([popCount(word), lowestBit(word)]).toEqual([digits.filter(Number).length, digits.indexOf('1')]);
      }),
    );
  });
});

test('a range of any length is copied whole, and nothing beside it', () => {
  const source = Uint8Array.from({ length: 100 }, (_, i) => 255 - i);
  for (let end = 3; end <= 90; end++) {
    const out = new ByteWriter(1).byte(7).raw(source, 3, end);
    expect([...out.written()]).toEqual([7, ...source.subarray(3, end)]);
  }
});
