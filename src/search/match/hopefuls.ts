/**
 * Most postings cannot score above the floor. They are ruled out a run at a time, with no division and no store, so the
 * processor can fetch many norms at once. Only the rest, the hopefuls, are scored.
 */
import type { PostingsCursor } from '../../postings/postings-cursor.js';

/** A run has a bit for each posting. */
export const RUN = 32;

/** More than rounding a score to 32 bits can add to it, as a share and near zero. */
const ROUNDING = 1e-6;
const LEAST_SCORE = 1e-44;

/** A posting scores above `floor` only if `freq > bar × damping`. A bar of 0 rules nothing out. */
export function barFor(weight: number, floor: number): number {
  const least = floor * (1 - ROUNDING) - LEAST_SCORE;
  return least > 0 ? least / Math.max(0, weight - least) : 0;
}

/**
 * A bit for each of the block's postings from `start` up to `end`, at most `RUN`, that may clear the bar. The block's
 * frequencies must be decoded, and `norms` is what `loadNorms` gave. Postings are tested in fours, and the rest pass.
 */
export function hopefuls(
  { docs, extraFreqs }: PostingsCursor,
  norms: Uint8Array | undefined,
  damping: Float64Array,
  bar: number,
  start: number,
  end: number,
): number {
  let found = 0;
  let i = start;
  if (norms !== undefined && bar > 0) {
    for (; i + 4 <= end; i += 4) {
      const four =
        +(extraFreqs[i] + 1 > bar * damping[norms[docs[i]]]) |
        (+(extraFreqs[i + 1] + 1 > bar * damping[norms[docs[i + 1]]]) << 1) |
        (+(extraFreqs[i + 2] + 1 > bar * damping[norms[docs[i + 2]]]) << 2) |
        (+(extraFreqs[i + 3] + 1 > bar * damping[norms[docs[i + 3]]]) << 3);
      found |= four << (i - start);
    }
  }
  return i < end ? found | ((-1 >>> (RUN - end + i)) << (i - start)) : found;
}
