/** One block of a posting list: it is gathered from sorted tokens, and written as postings/postings-writer.ts would. */
import { packGroup, writeByte, writeVarint } from './bytes';
import { Ints } from './memory';

export const BLOCK_SIZE = 128;
const CELL_SHIFT = 6;
const BITSET_MARK = 127;
const IMPACT_FREQS = 32;
const NO_NORM = 256;

export const docs = changetype<Ints>(memory.data(4 * BLOCK_SIZE));
export const freqs = changetype<Ints>(memory.data(4 * BLOCK_SIZE));
export const norms = changetype<Ints>(memory.data(4 * BLOCK_SIZE));
/** How many postings the block has. */
export let count = 0;

const scratch = changetype<Ints>(memory.data(4 * BLOCK_SIZE));
const leastNorms = changetype<Ints>(memory.data(4 * (IMPACT_FREQS + 4)));
/** What `fetchCells` read. Without a use, its loads would be compiled away. */
const fetched = memory.data(4);

/**
 * These loads wait for nothing, so the processor fetches many cells of the region map at once. What follows the last
 * list may be anything, so positions are held to `span`.
 */
export function fetchCells(regions: Ints, tokens: Ints, start: i32, end: i32, span: u32): void {
  let sum = 0;
  for (let i = start; i < end; i++) sum += regions[(min(u32(tokens[i]), span) >> CELL_SHIFT) << 1];
  store<i32>(fetched, sum);
}

/**
 * Takes a block's postings from the tokens at `start`, turns their positions into gaps, and returns where the rest
 * begin. Whether a token starts a new posting is close to a coin toss, so that is no branch.
 */
export function gather(regions: Ints, tokens: Ints, start: i32, end: i32): i32 {
  let index = -1;
  let at = start;
  for (let lastDoc = -1, last = 0, freq = 0; at < end; at++) {
    const token = tokens[at];
    const cell = regions.from((token >> CELL_SHIFT) << 1);
    const doc = cell[0];
    const rest = cell[1];
    const position = ((rest >>> 8) << CELL_SHIFT) | (token & ((1 << CELL_SHIFT) - 1));
    const isNew = (lastDoc - doc) >> 31;
    if (index - isNew === BLOCK_SIZE) break;
    index -= isNew;
    freq = (freq & ~isNew) + 1;
    docs[index] = doc;
    freqs[index] = freq;
    norms[index] = rest & 255;
    tokens[at] = position - (last & ~isNew);
    lastDoc = doc;
    last = position;
  }
  count = index + 1;
  return at;
}

/** `lastDoc` is that of the block before. */
export function writeBlock(at: usize, lastDoc: i32, asBitset: bool, carriesNorms: bool): usize {
  if (asBitset) {
    at = writeBitset(writeByte(at, BITSET_MARK), lastDoc + 1);
  } else {
    for (let i = 0, end = count; i < end; lastDoc = docs[i++]) scratch[i] = docs[i] - lastDoc - 1;
    at = packGroup(at, scratch, count);
  }
  for (let i = 0, end = count; i < end; i += 4) {
    const four = v128.load(changetype<usize>(freqs.from(i)));
    v128.store(changetype<usize>(scratch.from(i)), i32x4.sub(four, i32x4.splat(1)));
  }
  at = packGroup(at, scratch, count);
  return carriesNorms ? packGroup(at, norms, count) : at;
}

function writeBitset(at: usize, base: i32): usize {
  const length = ((docs[count - 1] - base) >> 3) + 1;
  for (let i = 0; i < length; i += 16) v128.store(at + i, i8x16.splat(0));
  for (let i = 0, end = count; i < end; i++) {
    const bit = docs[i] - base;
    store<u8>(at + (bit >> 3), i32(load<u8>(at + (bit >> 3))) | (1 << (bit & 7)));
  }
  return at + length;
}

/** Writes the pairs that no other posting beats in both frequency and shortness, in rising order. */
export function writeImpacts(at: usize): usize {
  for (let i = 0; i <= IMPACT_FREQS; i += 4) v128.store(changetype<usize>(leastNorms.from(i)), i32x4.splat(NO_NORM));
  let maxFreq = 0;
  for (let i = 0, end = count; i < end; i++) {
    const slot = min(freqs[i], IMPACT_FREQS);
    if (norms[i] < leastNorms[slot]) leastNorms[slot] = norms[i];
    maxFreq = max(maxFreq, freqs[i]);
  }
  const top = min(maxFreq, IMPACT_FREQS);
  let pairs = 0;
  for (let slot = top, least = NO_NORM; slot > 0; slot--) {
    if (leastNorms[slot] < least) {
      least = leastNorms[slot];
      pairs++;
    } else {
      leastNorms[slot] = NO_NORM;
    }
  }
  at = writeVarint(at, pairs);
  for (let slot = 1, lastFreq = 0, lastNorm = 0; slot <= top; slot++) {
    if (leastNorms[slot] === NO_NORM) continue;
    const freq = slot === top ? maxFreq : slot;
    at = writeVarint(writeVarint(at, freq - lastFreq), leastNorms[slot] - lastNorm);
    lastFreq = freq;
    lastNorm = leastNorms[slot];
  }
  return at;
}
