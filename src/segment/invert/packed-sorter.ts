/** Reads the pages of packed-tokens.ts, sorts their tokens by a counting sort, and writes them as lists. */
import type { KeyList } from '../../encoding/key-list.js';
import { BLOCK_SIZE } from '../../postings/term-info.js';
import { ListWriter, type ListTarget } from './list-writer.js';
import { CELL_SHIFT, CELL_SIZE, type RegionMap } from './region-map.js';
import { Item, NO_KEY, type LineShape, type LineSorter } from './token-line.js';

/** A unit below this is a whole item. */
export const SHORT_LIMIT = 1 << 15;
export const VALUE_MASK = Item.Stacked - 1;

export class PackedSorter extends ListWriter implements LineSorter {
  readonly counts: Int32Array;
  readonly sorted: Int32Array;
  private readonly regions: RegionMap;

  constructor(
    private readonly pages: readonly Uint16Array[],
    tokenCount: number,
    { entryCount, regions }: LineShape,
    target: ListTarget,
  ) {
    super(target);
    this.regions = regions;
    this.sorted = new Int32Array(tokenCount);
    this.counts = new Int32Array(entryCount);
    for (const page of pages) countPage(page, this.counts);
  }

  sortKeys(keys: KeyList): Int32Array {
    return keys.sorted();
  }

  scatter(leaders: Int32Array, offsets: Int32Array): void {
    this.pages.reduce((position, page) => scatterPage(page, position, leaders, offsets, this.sorted), -1);
  }

  writeList(start: number, end: number, carriesNorms: boolean, withPositions: boolean): void {
    this.start(carriesNorms);
    while (start < end) {
      this.startBlock();
      const blockEnd = this.gather(start, end);
      if (withPositions) this.addPositions(this.sorted, start, blockEnd);
      start = blockEnd;
    }
  }

  /**
   * Takes a block's postings from the tokens at `start`, turns their positions into gaps, and returns where the rest
   * begin. Whether a token starts a new posting is close to a coin toss, so it is worked out with masks.
   */
  private gather(start: number, end: number): number {
    const { docs, freqs, norms, regions, sorted } = this;
    let index = -1;
    let at = start;
    for (let lastDoc = -1, last = 0, freq = 0; at < end; at++) {
      const token = sorted[at];
      const cell = (token >> CELL_SHIFT) << 1;
      const doc = regions[cell];
      const rest = regions[cell | 1];
      const position = ((rest >>> 8) << CELL_SHIFT) | (token & (CELL_SIZE - 1));
      const isNew = (lastDoc - doc) >> 31;
      if (index - isNew === BLOCK_SIZE) break;
      index -= isNew;
      freq = (freq & ~isNew) + 1;
      docs[index] = doc;
      freqs[index] = freq;
      norms[index] = rest & 255;
      sorted[at] = position - (last & ~isNew);
      lastDoc = doc;
      last = position;
    }
    this.count = index + 1;
    return at;
  }
}

function countPage(page: Uint16Array, counts: Int32Array): void {
  for (let i = 0; i < page.length; i++) {
    const item = page[i] < SHORT_LIMIT ? page[i] : ((page[i] - SHORT_LIMIT) << 16) | page[++i];
    if ((item & ~VALUE_MASK) !== Item.Skip) counts[item & VALUE_MASK]++;
  }
}

/** Returns the position of the page's last item. */
function scatterPage(
  page: Uint16Array,
  position: number,
  leaders: Int32Array,
  offsets: Int32Array,
  sorted: Int32Array,
): number {
  for (let i = 0; i < page.length; i++) {
    const item = page[i] < SHORT_LIMIT ? page[i] : ((page[i] - SHORT_LIMIT) << 16) | page[++i];
    const value = item & VALUE_MASK;
    if (item - value === Item.Skip) {
      position += value;
      continue;
    }
    if (item === value) position++;
    const leader = leaders[value];
    if (leader !== NO_KEY) sorted[offsets[leader]++] = position;
  }
  return position;
}
