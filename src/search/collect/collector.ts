/** The seam between matching and results. Hits, counts, sorts, facets and groups each take the matches of one pass. */
import type { DocValues } from '../../columns/block.js';
import type { Sieve } from '../../columns/sketch.js';
import type { Tally } from '../../columns/tally.js';
import type { SearchField } from '../context/snapshot.js';

/** A field whose values a collector needs. */
export interface ColumnUse {
  readonly field: SearchField;
  /** Whether texts that differ only in case or accents are to have one ordinal. */
  readonly ranks: boolean;
  /** If it is given, a text column's ordinals are counted into this, and not handed to the collector. */
  readonly tallyOf?: (segment: number) => Tally;
}

/** Live matches of one segment, in rising order. */
export interface Matches {
  readonly docs: Int32Array;
  readonly scores: Float64Array;
  readonly size: number;
}

export interface Collector {
  /** A match that scores no more than this is of no use. */
  readonly floor: number;
  readonly columns?: readonly ColumnUse[];
  /** From 1: which of the plan's lifted filters its matches need not pass. */
  readonly ignores?: number;
  /**
   * Is given each match once. Unless the collector is `Selective`, they come in the order of the whole index. `values`
   * has the matches' values for each of `columns`. None of it lasts beyond the call.
   */
  collect(matches: Matches, segment: number, values: readonly DocValues[]): void;
}

/** A collector that can tell from a column's directory which blocks of documents it has no use for. */
export interface Selective extends Collector {
  /** How many matches it needs before it can tell. */
  readonly wanted: number;
  /** Whether it takes blocks in any order, and gains from having them by `rankOf`. */
  readonly prefersOrder: boolean;
  /** The lower, the likelier a block is to hold hits. */
  rankOf(segment: number, block: number): number;
  canUse(segment: number, block: number): boolean;
  /** Holds back only documents that it has no use for. */
  sieveFor?(segment: number): Sieve | undefined;
}
