/** Walks the words or values of some fields in one segment's dictionary, within a query's budget. */
import { concatBytes, EMPTY, prefixEnd } from '../../encoding/bytes.js';
import type { TermInfo } from '../../postings/term-info.js';
import { fieldAt, Space, textEnd, valueKey } from '../../segment/keys.js';
import type { ValuePlace } from '../../sstable/format/block.js';
import { TableCursor } from '../../sstable/read/cursor.js';
import type { KeyCursor } from '../../sstable/read/merging-cursor.js';
import { Bytes, Steps, type Budget } from '../context/budget.js';
import type { EditDistance } from '../../analysis/edit-distance.js';
import type { SearchField, Snapshot } from '../context/snapshot.js';
import { NearCursor } from './near-cursor.js';
import type { ValueRange } from '../../query/value-clauses.js';

/** The fields that a walk takes its entries from. Values are walked for one field at a time. */
export class FieldSet {
  private readonly bySegment: (Int32Array | undefined)[] = [];

  constructor(readonly fields: readonly SearchField[]) {}

  /** From a field's number in the segment to its index here, plus one. Empty if the segment has none of them. */
  indexesIn(segment: number): Int32Array {
    const { fields, bySegment } = this;
    if (bySegment[segment]) return bySegment[segment];
    const indexes = new Int32Array(fields.reduce((size, { numbers }) => Math.max(size, numbers[segment] + 1), 0));
    fields.forEach(({ numbers }, index) => {
      if (numbers[segment] >= 0) indexes[numbers[segment]] = index + 1;
    });
    return (bySegment[segment] = indexes);
  }
}

/** Which entries to walk. */
export interface Stretch {
  readonly space: Space;
  readonly fields: FieldSet;
  readonly range: ValueRange;
  /** Whether the walk will go to the end, so that it may read far ahead. */
  readonly eager: boolean;
  /** Leaves out the words that are beyond its reach. */
  readonly edits?: EditDistance;
  /** Leaves out the words that it refuses. A key's word runs from its second byte up to `end`. */
  readonly accepts?: (key: Uint8Array, end: number) => boolean;
}

/** About how many blocks a walk reads at once, for pacing. */
const BLOCKS_PER_LOAD = 8;

/** Its key is the bare word or value, which repeats for a word that is in several fields. */
export class WordCursor implements KeyCursor {
  readonly entry = { key: EMPTY, keyLength: 0 };
  /** The index of the current entry's field among those wanted. */
  field = 0;
  private readonly cursor: TableCursor<TermInfo> | NearCursor;
  /** The buffer of which `entry.key` is the part after `prefix`. */
  private buffer = EMPTY;
  private readonly indexes: Int32Array;
  private readonly prefix: Uint8Array;
  private prefetched = false;
  /** Whether `step` last stopped for a pause, and not for a read or the end. */
  private interrupted = false;
  private heldBytes: number = Bytes.Cursors;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly stretch: Stretch,
    readonly segment: number,
    private readonly budget: Budget,
  ) {
    const { space, fields, range, eager, edits } = stretch;
    budget.hold(this.heldBytes);
    budget.spend(Steps.List);
    this.indexes = fields.indexesIn(segment);
    this.prefix = space === Space.Values ? valueKey(fields.fields[0].numbers[segment], EMPTY) : Uint8Array.of(space);
    const end = range.end ? concatBytes([this.prefix, range.end]) : prefixEnd(this.prefix);
    const start = concatBytes([this.prefix, range.start]);
    const source = snapshot.segments[segment].segment;
    this.cursor = edits
      ? new NearCursor(source, start, end!, edits, budget)
      : new TableCursor(source.terms, start, end, eager);
  }

  step(): boolean {
    while (!(this.interrupted = this.budget.due) && this.cursor.step()) if (this.accept()) return true;
    return false;
  }

  async load(): Promise<boolean> {
    const { budget, cursor, snapshot } = this;
    for (;;) {
      await budget.turn();
      if (!this.interrupted) {
        if (!snapshot.remote) budget.pace(BLOCKS_PER_LOAD * Steps.Read);
        else if (cursor instanceof NearCursor && !this.prefetched) await cursor.prefetch();
        this.prefetched = true;
        const found = await cursor.load();
        budget.free(this.heldBytes);
        budget.hold((this.heldBytes = found ? Bytes.Cursors + cursor.heldBytes : 0));
        if (!found) return false;
        if (this.accept()) return true;
      }
      if (this.step()) return true;
    }
  }

  /** Where the current value lies. */
  get place(): ValuePlace {
    return this.cursor.entry;
  }

  value(place = this.place): TermInfo {
    this.budget.spend(Steps.Entry);
    return this.snapshot.infoAt(this.segment, place);
  }

  private accept(): boolean {
    const { key, keyLength } = this.cursor.entry;
    const { space, accepts } = this.stretch;
    let end = keyLength;
    this.budget.spend(Steps.SkippedEntry);
    if (space !== Space.Values) {
      end = textEnd(key, keyLength);
      if (accepts) this.budget.spend(end);
      if (accepts && !accepts(key, end)) return false;
      const number = fieldAt(key, end + 1);
      this.field = number < this.indexes.length ? this.indexes[number] - 1 : -1;
      if (this.field < 0) return false;
    }
    if (key !== this.buffer) this.entry.key = (this.buffer = key).subarray(this.prefix.length);
    this.entry.keyLength = end - this.prefix.length;
    return true;
  }
}

/** A cursor for each segment that has any of the fields, and that `wanted` admits. */
export function openCursors(
  snapshot: Snapshot,
  stretch: Stretch,
  budget: Budget,
  wanted?: (segment: number) => boolean,
): WordCursor[] {
  return [...snapshot.segments.keys()]
    .filter((segment) => stretch.fields.indexesIn(segment).length > 0 && wanted?.(segment) !== false)
    .map((segment) => new WordCursor(snapshot, stretch, segment, budget));
}
