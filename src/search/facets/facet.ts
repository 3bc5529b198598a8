/** What all facets share: one column, and a list of entries in the end. */
import type { DocValues } from '../../columns/block.js';
import type { Collector, ColumnUse, Matches } from '../collect/collector.js';
import type { Budget } from '../context/budget.js';
import type { Snapshot } from '../context/snapshot.js';
import { NO_FLOOR } from '../match/matcher.js';
import type { FacetEntry, FacetRequest } from './options.js';

export const DEFAULT_VALUES = 10;
/** What a value that is counted in a map takes. */
export const BYTES_PER_VALUE = 48;

export abstract class Facet implements Collector {
  readonly floor = NO_FLOOR;
  columns: readonly ColumnUse[];
  ignores = 0;

  constructor(
    protected readonly snapshot: Snapshot,
    readonly request: FacetRequest,
    protected readonly budget: Budget,
  ) {
    this.columns = [{ field: request.field, ranks: false }];
  }

  /** A document has each of its values once. */
  abstract collect(matches: Matches, segment: number, values: readonly DocValues[]): void;

  abstract finish(): FacetEntry[] | Promise<FacetEntry[]>;
}
