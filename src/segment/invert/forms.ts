/**
 * Only terms have positions. Where a document has several words with one stem, such as "intern" and "international",
 * those positions cannot tell them apart, so each of the words gets its own there: its form.
 */
import { BitSet } from '../../encoding/bit-set.js';
import type { KeyRanks } from './key-ranks.js';
import { regionAt, type RegionMap } from './region-map.js';

export interface Forms {
  /** The positions that forms hold, by word and then rising. */
  readonly positions: Int32Array;
  /** For each word's leader, where its positions end. */
  readonly ends: Int32Array;
}

/** `sorted` holds the tokens' positions by the words that `ranks` orders, and `stems` gives each entry's term. */
export function findForms(
  { order, firsts, offsets, count }: KeyRanks,
  stems: Int32Array,
  sorted: Int32Array,
  regions: RegionMap,
): Forms {
  const leaderOf = (rank: number): number => order[firsts[rank]];
  const startOf = (rank: number): number => (rank > 0 ? offsets[leaderOf(rank - 1)] : 0);
  // The words of each stem, as a chain of ranks plus one.
  const lastWord = new Int32Array(stems.length);
  const wordBefore = new Int32Array(count);
  for (let rank = 0; rank < count; rank++) {
    wordBefore[rank] = lastWord[stems[leaderOf(rank)]];
    lastWord[stems[leaderOf(rank)]] = rank + 1;
  }
  // For each region: the last word met in it, and the last chain that had two words there.
  const met = new Int32Array(regions.length / 2);
  const mixed = new Int32Array(regions.length / 2);
  const kept = new BitSet(sorted.length);
  for (const chain of lastWord) {
    if (chain === 0 || wordBefore[chain - 1] === 0) continue;
    const stem = stems[leaderOf(chain - 1)];
    for (let word = chain; word > 0; word = wordBefore[word - 1]) {
      for (let token = startOf(word - 1), end = startOf(word); token < end; token++) {
        const region = regionAt(regions, sorted[token]);
        if (met[region] !== word && met[region] > 0 && stems[leaderOf(met[region] - 1)] === stem) mixed[region] = chain;
        met[region] = word;
      }
    }
    for (let word = chain; word > 0; word = wordBefore[word - 1]) {
      for (let token = startOf(word - 1), end = startOf(word); token < end; token++) {
        if (mixed[regionAt(regions, sorted[token])] === chain) kept.add(token);
      }
    }
  }
  const positions = new Int32Array(kept.count());
  const ends = new Int32Array(offsets.length);
  for (let rank = 0, size = 0; rank < count; rank++) {
    const end = startOf(rank + 1);
    for (let token = kept.next(startOf(rank), end); token < end; token = kept.next(token + 1, end)) {
      positions[size++] = sorted[token];
    }
    ends[leaderOf(rank)] = size;
  }
  return { positions, ends };
}
