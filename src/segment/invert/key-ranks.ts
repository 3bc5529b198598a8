/** The first half of the counting sort: puts a vocabulary in key order, and finds where the tokens of each key go. */
import type { KeyList } from '../../encoding/key-list.js';
import { NO_KEY } from './token-line.js';

/**
 * The distinct keys of a vocabulary's entries, in order. Entries with equal keys, such as "The" and "the", share a
 * rank, and the first of them leads it. An entry with an empty key has no rank.
 */
export class KeyRanks {
  /** The entries in key order. Those of rank `r` lie from `firsts[r]` to `firsts[r + 1]`. */
  readonly order: Int32Array;
  readonly firsts: Int32Array;
  readonly count: number;
  /** For each entry, its leader or `NO_KEY`. */
  readonly leaders: Int32Array;
  /** For each leader, where its rank's tokens start when all are sorted by key. */
  readonly offsets: Int32Array;

  /** `order` is that of `keys.sorted()`, and `counts` says how often each entry occurs. */
  constructor(keys: KeyList, order: Int32Array, counts: Int32Array) {
    const firsts = new Int32Array(keys.count + 1);
    const leaders = new Int32Array(keys.count).fill(NO_KEY);
    const offsets = new Int32Array(keys.count);
    let count = 0;
    for (let i = 0, total = 0, leader = NO_KEY; i < order.length; i++) {
      const entry = order[i];
      if (keys.lengthOf(entry) === 0) continue;
      if (leader === NO_KEY || !keys.equal(leader, entry)) {
        firsts[count++] = i;
        leader = entry;
        offsets[leader] = total;
      }
      leaders[entry] = leader;
      total += counts[entry];
    }
    firsts[count] = order.length;
    this.order = order;
    this.firsts = firsts;
    this.leaders = leaders;
    this.offsets = offsets;
    this.count = count;
  }
}
