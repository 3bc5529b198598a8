/** Varints, and the groups of encoding/bit-packing.ts. Each function writes at an address, and returns its end. */
import { Ints } from './memory';

export const GROUP_SIZE = 128;
/** The most that a group takes, with the bytes past its end that may be overwritten. */
export const MAX_GROUP_BYTES = 5 * GROUP_SIZE;

const MAX_WIDTH = 24;
const HAS_EXCEPTIONS = 128;

const widthCounts = changetype<Ints>(memory.data(4 * 33));
const highs = changetype<Ints>(memory.data(4 * GROUP_SIZE));

export function writeByte(at: usize, value: i32): usize {
  store<u8>(at, value);
  return at + 1;
}

export function writeVarint(at: usize, value: u64): usize {
  for (; value > 0x7f; value >>= 7) at = writeByte(at, i32(value) | 0x80);
  return writeByte(at, i32(value));
}

/** Packs values at the width that takes the fewest bits. */
export function packGroup(at: usize, values: Ints, count: i32): usize {
  let all = 0;
  for (let i = 0; i < count; i++) {
    const value = values[i];
    all |= value;
    widthCounts[32 - clz(value)]++;
  }
  const widest = 32 - clz(all);
  let width = widest;
  let exceptions = 0;
  let fewestBits = widest <= MAX_WIDTH ? count * widest : 1 << 30;
  for (let candidate = widest - 1, above = 0; candidate >= 0; candidate--) {
    above += widthCounts[candidate + 1];
    widthCounts[candidate + 1] = 0;
    const bits = count * candidate + 24 + above * (8 + widest - candidate);
    if (bits < fewestBits && candidate <= MAX_WIDTH && widest - candidate <= MAX_WIDTH) {
      fewestBits = bits;
      width = candidate;
      exceptions = above;
    }
  }
  widthCounts[0] = 0;

  if (exceptions === 0) return packBits(writeByte(at, width), values, count, width);
  at = writeByte(writeByte(writeByte(at, width | HAS_EXCEPTIONS), exceptions), widest - width);
  at = packBits(at, values, count, width);
  for (let i = 0, found = 0; found < exceptions; i++) {
    // Without a branch: the slot is overwritten unless this value is an exception.
    const high = values[i] >> width;
    store<u8>(at + found, i);
    highs[found] = high;
    found += i32(high !== 0);
  }
  return packBits(at + exceptions, highs, exceptions, widest - width);
}

/** Two values a step. It may read one value past `count`. */
function packBits(start: usize, values: Ints, count: i32, width: i32): usize {
  if (width === 0) return start;
  const mask = (1 << width) - 1;
  let at = start;
  let pending: u64 = 0;
  let bits = 0;
  for (let i = 0; i < count; i += 2) {
    const second = select(values[i + 1] & mask, 0, i + 1 < count);
    pending |= (u64(values[i] & mask) | (u64(second) << width)) << bits;
    store<u64>(at, pending);
    bits += 2 * width;
    at += bits >> 3;
    pending >>= bits & ~7;
    bits &= 7;
  }
  return start + ((count * width + 7) >> 3);
}
