/** Cuts a text, which the caller has written as UTF-8, into the pieces between its white space and control characters. */
import { Ints } from './memory';

export const TEXT_BYTES = 3 << 13;
export const MAX_PIECES = TEXT_BYTES / 2;
const SPACE: u8 = 0x20;
const STEP = 64;

export const text = memory.data(TEXT_BYTES + STEP, 16);
/** Piece `i` runs from `edges[2 * i]` to `edges[2 * i + 1]`. */
export const edges = changetype<Ints>(memory.data(4 * (2 * MAX_PIECES + 1)));
export let pieceCount = 0;

/** How far `unitsBefore` has counted. */
let countedBytes = 0;
let countedUnits = 0;

export function textStart(): usize {
  return text;
}

export function cut(length: i32): void {
  for (let i = 0; i < STEP; i += 16) v128.store(text + length + i, i8x16.splat(0));
  let found = 0;
  let before: u64 = 0;
  for (let at = 0; at <= length; at += STEP) {
    const within = bitsAt(at) | (bitsAt(at + 16) << 16) | (bitsAt(at + 32) << 32) | (bitsAt(at + 48) << 48);
    for (let changes = within ^ ((within << 1) | before); changes !== 0; changes &= changes - 1) {
      edges[found++] = at + i32(ctz(changes));
    }
    before = within >> 63;
  }
  pieceCount = found >> 1;
  countedBytes = countedUnits = 0;
}

/** The UTF-16 offset of an edge. Edges must be asked for in rising order. */
export function unitsBefore(edge: i32): i32 {
  const end = edges[edge];
  let units = countedUnits;
  for (let at = countedBytes; at < end; at += 16) {
    const bytes = v128.load(text + at);
    const wanted = (1 << min(16, end - at)) - 1;
    // Every byte but a continuation starts a character, and the longest characters take two units.
    units += popcnt(i8x16.bitmask(i8x16.ge_s(bytes, i8x16.splat(-0x40))) & wanted);
    units += popcnt(i8x16.bitmask(i8x16.ge_u(bytes, i8x16.splat(-0x10))) & wanted);
  }
  countedBytes = end;
  return (countedUnits = units);
}

/** A bit for each of 16 bytes, set for those within a piece. */
function bitsAt(at: i32): u64 {
  return u64(i8x16.bitmask(i8x16.gt_u(v128.load(text + at), i8x16.splat(SPACE))));
}
