/** One field's column in an open segment. */
import type { Cache } from '../storage/cache.js';
import type { Extent, PagedFile } from '../storage/paged-file.js';
import { ColumnKind, type ColumnInfo } from './layout.js';
import { NumberColumn } from './number-column.js';
import { ValueTable } from './value-table.js';

const SMALL_INDEX = 4096;

export class Column {
  /** Each document's numbers, or the ordinals of its texts. */
  readonly numbers: NumberColumn;
  /** What to sort by: the same, but with one ordinal for texts that differ only in case or accents. */
  readonly ranks: NumberColumn;
  /** Undefined for numbers and dates. */
  readonly texts: ValueTable | undefined;

  constructor(
    readonly info: ColumnInfo,
    file: PagedFile,
    docCount: number,
    cache: Cache,
  ) {
    this.numbers = new NumberColumn(file, info.blocks, docCount, info, cache);
    this.ranks = info.ranks ? new NumberColumn(file, info.ranks, docCount, info, cache) : this.numbers;
    this.texts =
      info.kind === ColumnKind.Number ? undefined : new ValueTable(file, info.valuesOffset, info.distinct, cache);
  }

  /** What to read before any value can be found, unless it is too large to be read on the chance. */
  indexes(ofRanks: boolean): Extent[] {
    const { directory } = ofRanks ? this.ranks : this.numbers;
    return this.texts && this.texts.index.length <= SMALL_INDEX ? [directory, this.texts.index] : [directory];
  }

  release(): void {
    for (const part of [this.numbers, this.ranks, this.texts]) part?.release();
  }
}
