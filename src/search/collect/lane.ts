/**
 * Hands matches to collectors together with their values. Matches whose values are not at hand wait here while the
 * search goes on, so that one round reads the columns for all of them, in all segments, and none is collected twice.
 */
import { DocValues } from '../../columns/block.js';
import { corrupt } from '../../errors.js';
import type { Budget } from '../context/budget.js';
import { located, Round } from '../context/round.js';
import type { Snapshot } from '../context/snapshot.js';
import { ColumnReader } from '../lists/column-reader.js';
import { WINDOW } from '../match/matcher.js';
import type { Collector, ColumnUse, Matches } from './collector.js';

interface Waiting extends Matches {
  readonly segment: number;
}

const BYTES_PER_MATCH = 12;
const BYTES_PER_BATCH = 500;
/** The values of a document that has very many are not kept for the next query. */
const MAX_IDLE_VALUES = 1 << 18;

/** Buffers for the values of one batch, which is collected without a pause. */
const buffers: DocValues[] = [];

const NO_READERS: readonly ColumnReader[] = [];

export class Lane {
  /** How many matches wait. */
  backlog = 0;
  private readonly uses: ColumnUse[] = [];
  /** For each collector, the buffers of its columns. */
  private readonly values: DocValues[][];
  private readonly readers: (ColumnReader | undefined)[][] = [];
  private readonly waiting: Waiting[] = [];

  constructor(
    private readonly snapshot: Snapshot,
    private readonly collectors: readonly Collector[],
    private readonly budget: Budget,
  ) {
    this.values = collectors.map(({ columns = [] }) => columns.map((use) => this.bufferOf(use)));
  }

  requestDirectories(round: Round, segment: number): void {
    for (const reader of this.readersOf(segment)) reader?.requestDirectory(round);
  }

  /** Reads the values of documents that may turn out to match. The directories must be here. */
  request(round: Round, segment: number, docs: Int32Array): void {
    for (const reader of this.readersOf(segment)) reader?.request(round, docs, docs.length);
  }

  accept(matches: Matches, segment: number): void {
    const { docs, scores, size } = matches;
    if (size === 0 || (this.backlog === 0 && this.deliver(matches, segment))) return;
    this.budget.hold(BYTES_PER_BATCH + BYTES_PER_MATCH * size);
    this.waiting.push({ segment, docs: docs.slice(0, size), scores: scores.slice(0, size), size });
    this.backlog += size;
  }

  /** Reads the values of the matches that wait, and collects them. */
  async flush(): Promise<void> {
    const { budget, snapshot } = this;
    const waiting = this.waiting.splice(0);
    const round = new Round(budget, snapshot.remote);
    for (const { segment, docs } of waiting) this.request(round, segment, docs);
    await round.finish();
    for (const matches of waiting) {
      if (budget.due) await budget.turn();
      located(snapshot.segments[matches.segment].segment.postings.file.name, () => {
        if (!this.deliver(matches, matches.segment)) throw corrupt('a column points outside itself');
      });
      budget.free(BYTES_PER_BATCH + BYTES_PER_MATCH * matches.size);
    }
    this.backlog = 0;
    for (const reader of this.readers.flat()) reader?.release();
  }

  /** False, with nothing collected, if a value is missing. */
  private deliver(matches: Matches, segment: number): boolean {
    const { collectors, uses } = this;
    const { docs, size } = matches;
    const readers = uses.length > 0 ? this.readersOf(segment) : NO_READERS;
    for (const reader of readers) if (reader && !reader.has(docs, size)) return false;
    for (let i = 0; i < uses.length; i++) {
      const reader = readers[i];
      const buffer = buffers[i];
      const { tallyOf } = uses[i];
      if (buffer.values.length > MAX_IDLE_VALUES) buffer.values = new Float64Array(WINDOW);
      if (tallyOf) reader?.tally(docs, tallyOf(segment));
      else if (reader) reader.read(docs, buffer);
      else buffer.starts.fill(0, 0, size + 1);
    }
    for (let i = 0; i < collectors.length; i++) collectors[i].collect(matches, segment, this.values[i]);
    return true;
  }

  private bufferOf(use: ColumnUse): DocValues {
    const known = this.uses.findIndex(
      ({ field, ranks, tallyOf }) => field === use.field && ranks === use.ranks && tallyOf === use.tallyOf,
    );
    return (buffers[known >= 0 ? known : this.uses.push(use) - 1] ??= new DocValues(WINDOW));
  }

  private readersOf(segment: number): readonly (ColumnReader | undefined)[] {
    const { snapshot, budget } = this;
    return (this.readers[segment] ??= this.uses.map(({ field, ranks }) => {
      const column = snapshot.column(field, segment);
      return column && new ColumnReader(ranks ? column.ranks : column.numbers, snapshot.remote, budget);
    }));
  }
}
