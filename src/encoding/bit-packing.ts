/**
 * A group of up to 128 integers below 2^31, packed at one bit width, with exceptions for the few that need more.
 * The reader knows the count.
 *
 *     width | low bits                                                       without exceptions
 *     width + 128 | exceptions | high width | low bits | indexes | high bits    with them
 *
 * The header fields and each index are one byte. Bits fill bytes from the lowest up, and each part is
 * padded to a whole byte. No width exceeds 24, so one unaligned 32-bit load always holds a whole value.
 */
import { corrupt } from '../errors.js';
import type { ByteWriter } from './byte-writer.js';

export const GROUP_SIZE = 128;
/** A load may run this far past the last packed byte, so buffers are this much longer than their data. */
export const READ_SLACK = 4;

const MAX_WIDTH = 24;
const HAS_EXCEPTIONS = 128;

const widthCounts = new Int32Array(33);
const highs = new Int32Array(GROUP_SIZE);

function packBits(out: ByteWriter, values: Int32Array, start: number, count: number, width: number): void {
  const { view } = out;
  const mask = (1 << width) - 1;
  let at = out.length;
  let pending = 0;
  let bits = 0;
  for (let i = start, end = start + count; i < end; i++) {
    pending |= (values[i] & mask) << bits;
    view.setInt32(at, pending, true);
    bits += width;
    at += bits >> 3;
    pending >>>= bits & 24;
    bits &= 7;
  }
  out.length = bits > 0 ? at + 1 : at;
}

/** Appends `values[start .. start + count)` at the width that takes the fewest bits. */
export function packGroup(out: ByteWriter, values: Int32Array, start: number, count: number): void {
  let all = 0;
  for (let i = start, end = start + count; i < end; i++) {
    all |= values[i];
    widthCounts[32 - Math.clz32(values[i])]++;
  }
  const widest = 32 - Math.clz32(all);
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

  out.reserve(count * 7 + 8);
  const { bytes } = out;
  if (exceptions === 0) {
    bytes[out.length++] = width;
    if (width > 0) packBits(out, values, start, count, width);
    return;
  }
  bytes[out.length++] = width | HAS_EXCEPTIONS;
  bytes[out.length++] = exceptions;
  bytes[out.length++] = widest - width;
  if (width > 0) packBits(out, values, start, count, width);
  const indexes = out.length;
  for (let i = 0, found = 0; found < exceptions; i++) {
    // Without a branch: the slot is overwritten unless this value is an exception.
    const high = values[start + i] >> width;
    bytes[indexes + found] = i;
    highs[found] = high;
    found += -high >>> 31;
  }
  out.length += exceptions;
  packBits(out, highs, 0, exceptions, widest - width);
}

/** Where the group of `count` values at `at` ends. Throws if that is past `limit`. */
export function skipGroup(view: DataView, at: number, limit: number, count: number): number {
  if (at >= limit) throw corrupt('packed values end early');
  const header = view.getInt32(at, true);
  const width = header & 127;
  let end = at + 1 + ((count * width + 7) >> 3);
  let highWidth = 0;
  if ((header & HAS_EXCEPTIONS) !== 0) {
    const exceptions = (header >> 8) & 255;
    highWidth = (header >> 16) & 255;
    end += 2 + exceptions + ((exceptions * highWidth + 7) >> 3);
  }
  if (end > limit || width > MAX_WIDTH || highWidth > MAX_WIDTH || width + highWidth > 31) {
    throw corrupt('packed values are malformed');
  }
  return end;
}

/**
 * Unpacks into `out`. Eight values take `width` whole bytes, and are unpacked together where a few loads hold them: V8
 * checks a typed array anew in each turn of a loop, which costs more than the work.
 */
function unpackBits(view: DataView, at: number, count: number, width: number, out: Int32Array): void {
  const mask = (1 << width) - 1;
  const twice = 2 * width;
  const half = 4 * width;
  let i = 0;
  if (width <= 7) {
    for (let from = at; i + 8 <= count; i += 8, from += width) {
      let low = view.getInt32(from, true);
      let high = view.getInt32(from + (half >> 3), true) >> (half & 7);
      out[i] = low & mask;
      out[i + 1] = (low >>= width) & mask;
      out[i + 2] = (low >>= width) & mask;
      out[i + 3] = (low >> width) & mask;
      out[i + 4] = high & mask;
      out[i + 5] = (high >>= width) & mask;
      out[i + 6] = (high >>= width) & mask;
      out[i + 7] = (high >> width) & mask;
    }
  } else if (width <= 14) {
    for (let from = at; i + 8 <= count; i += 8, from += width) {
      const a = view.getInt32(from, true);
      const b = view.getInt32(from + (twice >> 3), true) >> (twice & 7);
      const c = view.getInt32(from + (half >> 3), true) >> (half & 7);
      const d = view.getInt32(from + ((half + twice) >> 3), true) >> ((half + twice) & 7);
      out[i] = a & mask;
      out[i + 1] = (a >> width) & mask;
      out[i + 2] = b & mask;
      out[i + 3] = (b >> width) & mask;
      out[i + 4] = c & mask;
      out[i + 5] = (c >> width) & mask;
      out[i + 6] = d & mask;
      out[i + 7] = (d >> width) & mask;
    }
  }
  for (let bit = i * width; i < count; i++, bit += width) {
    out[i] = (view.getInt32(at + (bit >> 3), true) >> (bit & 7)) & mask;
  }
}

/**
 * Puts in `out[i]` the sum of `base` and of the values up to number `i`, each plus one. Returns the last sum, or -1 if
 * any overflowed. `out` may be `values`.
 */
export function addUp(values: Int32Array, count: number, base: number, out: Int32Array): number {
  let sum = base;
  let signs = 0;
  let i = 0;
  for (; i + 8 <= count; i += 8) {
    const a = (sum + values[i] + 1) | 0;
    const b = (a + values[i + 1] + 1) | 0;
    const c = (b + values[i + 2] + 1) | 0;
    const d = (c + values[i + 3] + 1) | 0;
    const e = (d + values[i + 4] + 1) | 0;
    const f = (e + values[i + 5] + 1) | 0;
    const g = (f + values[i + 6] + 1) | 0;
    sum = (g + values[i + 7] + 1) | 0;
    signs |= (out[i] = a) | (out[i + 1] = b) | (out[i + 2] = c) | (out[i + 3] = d);
    signs |= (out[i + 4] = e) | (out[i + 5] = f) | (out[i + 6] = g) | (out[i + 7] = sum);
  }
  for (; i < count; i++) signs |= out[i] = sum = (sum + values[i] + 1) | 0;
  return signs < 0 ? -1 : sum;
}

/** Decodes the group of `count` values at `at` into `out`, which holds `GROUP_SIZE`. Returns where the group ends. */
export function unpackGroup(view: DataView, at: number, limit: number, count: number, out: Int32Array): number {
  const end = skipGroup(view, at, limit, count);
  const header = view.getInt32(at, true);
  const width = header & 127;
  if ((header & HAS_EXCEPTIONS) === 0) {
    unpackBits(view, at + 1, count, width, out);
    return end;
  }
  unpackBits(view, at + 3, count, width, out);
  const exceptions = (header >> 8) & 255;
  const highWidth = (header >> 16) & 255;
  const mask = (1 << highWidth) - 1;
  const indexes = at + 3 + ((count * width + 7) >> 3);
  for (let i = 0, bit = 0; i < exceptions; i++, bit += highWidth) {
    const high = (view.getInt32(indexes + exceptions + (bit >> 3), true) >> (bit & 7)) & mask;
    out[view.getUint8(indexes + i) & 127] |= high << width;
  }
  return end;
}

/** One value of a group that `skipGroup` has checked, without decoding the rest. */
export function valueInGroup(view: DataView, at: number, count: number, index: number): number {
  const header = view.getInt32(at, true);
  const width = header & 127;
  const lows = (header & HAS_EXCEPTIONS) === 0 ? at + 1 : at + 3;
  const low = (view.getInt32(lows + ((index * width) >> 3), true) >> ((index * width) & 7)) & ((1 << width) - 1);
  if ((header & HAS_EXCEPTIONS) === 0) return low;
  const exceptions = (header >> 8) & 255;
  const indexes = lows + ((count * width + 7) >> 3);
  let i = 0;
  while (i < exceptions && view.getUint8(indexes + i) < index) i++;
  if (i === exceptions || view.getUint8(indexes + i) !== index) return low;
  const highWidth = (header >> 16) & 255;
  const high = view.getInt32(indexes + exceptions + ((i * highWidth) >> 3), true) >> ((i * highWidth) & 7);
  return low | ((high & ((1 << highWidth) - 1)) << width);
}
