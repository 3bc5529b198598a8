/** Where in a document a term stands. Only phrases and snippets ask, so positions are decoded on demand. */
import { addUp, GROUP_SIZE, skipGroup, unpackGroup, valueInGroup } from '../encoding/bit-packing.js';
import { grown } from '../encoding/bytes.js';
import { corrupt } from '../errors.js';
import type { Extent } from '../storage/paged-file.js';
import { MISSING_BYTES, type PostingsCursor } from './postings-cursor.js';

/** Up to this many values are picked out of a group one by one, the first time that it is used. */
const FEW = 4;

/** Reads the positions of the postings at which a `PostingsCursor` stands, and passes over all others. */
export class PositionsCursor {
  /** The positions that `read` gave last, in rising order. */
  values = new Int32Array(GROUP_SIZE);
  extent: Extent | undefined = undefined;

  private readonly group = new Int32Array(GROUP_SIZE);
  /** For each posting of the block: how many positions it and those before it have. */
  private readonly ends = new Int32Array(GROUP_SIZE);
  private block = -1;
  private blockEnd = 0;
  private total = 0;
  /** The group that starts at byte `groupAt` holds the block's values from `groupStart` on. */
  private groupAt = 0;
  private groupStart = 0;
  private groupUses = 0;

  constructor(private readonly postings: PostingsCursor) {}

  /** Follows the list that its postings cursor has opened or rewound. Inline positions have no extent. */
  open(extent: Extent | undefined): this {
    this.extent = extent;
    this.block = -1;
    return this;
  }

  /** Puts the current posting's positions in `values`, and returns their number. Postings come in order. */
  read(): number {
    const count = this.readGaps(this.postings.index, this.postings.index + 1);
    const { values } = this;
    for (let i = 1; i < count; i++) values[i] += values[i - 1];
    return count;
  }

  /** As `read`, for the block's postings from `start` up to `end`: each one's first position, then its gaps. */
  readGaps(start: number, end: number): number {
    const { postings } = this;
    if (postings.block !== this.block) this.enterBlock();
    const first = start > 0 ? this.ends[start - 1] : 0;
    const count = end > start ? this.ends[end - 1] - first : 0;
    if (count > this.values.length) this.values = grown(this.values, count);
    if (this.extent) this.copyGaps(this.extent.view, first, count);
    else for (let i = 0; i < count; i++) this.values[i] = postings.inline!.positions![first + i];
    return count;
  }

  private enterBlock(): void {
    const { extent, postings } = this;
    const { head, block, count } = postings;
    const total = addUp(postings.decodeFreqs(), count, 0, this.ends);
    if (total < 0) throw corrupt('frequencies exceed the positions stored');
    if (extent) {
      const start = head ? head.positionStarts[block] : 0;
      const end = head ? head.positionStarts[block + 1] : extent.length;
      if (total > (end - start) * GROUP_SIZE) throw corrupt('frequencies exceed the positions stored');
      if (!extent.complete && !extent.ensure(start, end)) throw MISSING_BYTES;
      this.groupAt = start;
      this.blockEnd = end;
    } else if (!postings.inline?.positions) {
      throw corrupt('a term lacks its positions');
    }
    this.block = block;
    this.total = total;
    this.groupStart = this.groupUses = 0;
  }

  private copyGaps(view: DataView, first: number, count: number): void {
    const { values, group, blockEnd } = this;
    for (let done = 0; done < count;) {
      while (first + done >= this.groupStart + GROUP_SIZE) {
        this.groupAt = skipGroup(view, this.groupAt, blockEnd, GROUP_SIZE);
        this.groupStart += GROUP_SIZE;
        this.groupUses = 0;
      }
      const size = Math.min(GROUP_SIZE, this.total - this.groupStart);
      let from = first + done - this.groupStart;
      const end = Math.min(size, from + count - done);
      if (this.groupUses === 0 && end - from <= FEW) {
        skipGroup(view, this.groupAt, blockEnd, size);
        while (from < end) values[done++] = valueInGroup(view, this.groupAt, size, from++);
        this.groupUses = 1;
      } else {
        if (this.groupUses < 2) unpackGroup(view, this.groupAt, blockEnd, size, group);
        while (from < end) values[done++] = group[from++];
        this.groupUses = 2;
      }
    }
  }
}
