/** One block of a column, as far as its bytes have been read. */
import { grown } from '../encoding/bytes.js';
import { corrupt } from '../errors.js';
import type { Extent, PagedFile } from '../storage/paged-file.js';
import { BLOCK_DOCS, DOUBLE_WIDTH, Entry, Layout, MAX_PACKED_WIDTH, startWidthOf, type BlockRange } from './layout.js';
import type { Tally } from './tally.js';

/** The values of some documents. The one at index `i` has those from `starts[i]` up to `starts[i + 1]`, rising. */
export class DocValues {
  readonly starts: Int32Array;
  values: Float64Array;

  constructor(capacity: number) {
    this.starts = new Int32Array(capacity + 1);
    this.values = new Float64Array(capacity);
  }
}

const WIDE_WIDTHS = [32, 40, 48, DOUBLE_WIDTH];

export class ColumnBlock {
  readonly extent: Extent;
  readonly layout: Layout;
  private readonly count: number;
  private readonly width: number;
  private readonly slots: number;
  private readonly step: number;
  private readonly least: number;
  /** 1 if the code 0 stands for an empty slot. */
  private readonly bias: number;
  /** Where the values start. */
  private readonly valuesAt: number;
  /** The values of the document that `locate` was given last. */
  private first = 0;
  private end = 0;

  /** `entry` is where `directory` describes the block. */
  constructor(file: PagedFile, blocks: BlockRange, directory: DataView, entry: number, docCount: number) {
    const count = (this.count = directory.getUint32(entry + Entry.Count, true));
    const layout = (this.layout = directory.getUint8(entry + Entry.Layout));
    const width = (this.width = directory.getUint8(entry + Entry.Width));
    const slots = (this.slots = directory.getUint8(entry + Entry.Slots));
    this.step = directory.getUint32(entry + Entry.Step, true);
    this.least = directory.getFloat64(entry + Entry.Least, true);
    this.bias = Number(layout === Layout.Slots && count < slots * docCount);
    this.valuesAt = [0, 2 * count, startWidthOf(count) * (docCount + 1)][layout];
    const offset = directory.getUint32(entry + Entry.Offset, true);
    const length = this.valuesAt + Math.ceil(((layout === Layout.Slots ? slots * docCount : count) * width) / 8);
    const isSound =
      offset + length <= blocks.length &&
      (width <= MAX_PACKED_WIDTH || WIDE_WIDTHS.includes(width)) &&
      (width > 0 || count <= docCount);
    if (!isSound) throw corrupt('a block of a column makes no sense');
    this.extent = file.extent(blocks.offset + offset, length);
  }

  /** The first range that is missing to read a document's values, if any is. */
  missingFor(doc: number): [start: number, end: number] | undefined {
    const { extent, width, valuesAt } = this;
    if (extent.complete) return undefined;
    if (this.layout === Layout.Sparse) return [0, extent.length];
    const at = startWidthOf(this.count) * (doc & (BLOCK_DOCS - 1));
    const indexEnd = at + 2 * startWidthOf(this.count);
    if (this.layout === Layout.Starts && !extent.has(at, indexEnd)) return [at, indexEnd];
    this.locate(doc & (BLOCK_DOCS - 1));
    const start = valuesAt + Math.floor((this.first * width) / 8);
    const end = this.first === this.end ? start : valuesAt + Math.ceil((this.end * width) / 8);
    return extent.has(start, end) ? undefined : [start, end];
  }

  /** Appends the values of `docs` from index `from` up to `to`, which lie in this block and whose bytes are here. */
  read(docs: Int32Array, from: number, to: number, out: DocValues): void {
    const { starts } = out;
    const { slots, least, step, bias } = this;
    let size = starts[from];
    const room = size + (this.layout === Layout.Slots ? slots * (to - from) : this.count);
    const values = (out.values = grown(out.values, room));
    const isDouble = this.width === DOUBLE_WIDTH;
    if (this.layout === Layout.Slots && !isDouble) return this.readSlots(docs, from, to, out);
    for (let i = from; i < to; i++) {
      const doc = docs[i] & (BLOCK_DOCS - 1);
      let at = doc * slots;
      let end = at + slots;
      if (this.layout !== Layout.Slots) {
        this.locate(doc);
        at = this.first;
        end = this.end;
        if (size + end - at > room) throw corrupt('the documents of a column overlap');
      }
      for (; at < end; at++) {
        const code = this.codeAt(at);
        if (isDouble ? code !== code : code < bias) break;
        values[size++] = isDouble ? code : least + (code - bias) * step;
      }
      starts[i + 1] = size;
    }
  }

  /** Counts the ordinals that `read` would give. Returns how many slots or values it has looked at. */
  tally(docs: Int32Array, from: number, to: number, tally: Tally): number {
    const { slots, width, bias, step, least } = this;
    if (this.layout !== Layout.Slots || width > MAX_PACKED_WIDTH) {
      let total = 0;
      for (let i = from; i < to; i++) {
        this.locate(docs[i] & (BLOCK_DOCS - 1));
        total += this.end - this.first;
        if (total > this.count + slots * BLOCK_DOCS) throw corrupt('the documents of a column overlap');
        for (let at = this.first; at < this.end; at++) {
          const code = this.codeAt(at);
          if (code >= bias) tally.add((least + (code - bias) * step) | 0);
        }
      }
      return total;
    }
    const { view } = this.extent;
    const stride = slots * width;
    const mask = (1 << width) - 1;
    const first = (least - bias * step) | 0;
    // A slot at a time, the loop is so short that the processor fetches for many documents at once.
    for (let slot = 0; slot < slots; slot++) {
      const offset = slot * width;
      for (let i = from; i < to; i++) {
        const bit = (docs[i] & (BLOCK_DOCS - 1)) * stride + offset;
        const code = (view.getInt32(bit >> 3, true) >> (bit & 7)) & mask;
        if (code >= bias) tally.add(first + Math.imul(code, step));
      }
    }
    return slots * (to - from);
  }

  /** `read` for the commonest kind of block, with no call and no branch on what a slot holds. */
  private readSlots(docs: Int32Array, from: number, to: number, { starts, values }: DocValues): void {
    const { slots, width, step, bias, least } = this;
    const { view } = this.extent;
    const isWide = width > MAX_PACKED_WIDTH;
    const mask = (1 << (isWide ? width - 32 : width)) - 1;
    let size = starts[from];
    for (let i = from; i < to; i++) {
      let bit = (docs[i] & (BLOCK_DOCS - 1)) * slots * width;
      for (let slot = 0; slot < slots; slot++, bit += width) {
        const word = view.getInt32(bit >> 3, true);
        const code = isWide
          ? (word >>> 0) + (view.getUint16((bit >> 3) + 4, true) & mask) * 2 ** 32
          : (word >> (bit & 7)) & mask;
        values[size] = least + (code - bias) * step;
        size += +(code >= bias);
      }
      starts[i + 1] = size;
    }
  }

  private codeAt(index: number): number {
    const { width } = this;
    const { view } = this.extent;
    const bit = (index & 7) * width;
    const at = this.valuesAt + (index >> 3) * width + (bit >> 3);
    if (width <= MAX_PACKED_WIDTH) return (view.getInt32(at, true) >> (bit & 7)) & ((1 << width) - 1);
    if (width === DOUBLE_WIDTH) return view.getFloat64(at, true);
    return view.getUint32(at, true) + (view.getUint16(at + 4, true) & ((1 << (width - 32)) - 1)) * 2 ** 32;
  }

  /** `doc` counts within the block. */
  private locate(doc: number): void {
    const { count, layout } = this;
    const { view } = this.extent;
    if (layout === Layout.Slots) {
      this.first = doc * this.slots;
      this.end = this.first + this.slots;
    } else if (layout === Layout.Sparse) {
      let low = 0;
      for (let high = count; low < high;) {
        const middle = (low + high) >> 1;
        if (view.getUint16(2 * middle, true) < doc) low = middle + 1;
        else high = middle;
      }
      this.first = low;
      while (low < count && view.getUint16(2 * low, true) === doc) low++;
      this.end = low;
    } else {
      const isNarrow = startWidthOf(count) === 2;
      this.first = isNarrow ? view.getUint16(2 * doc, true) : view.getUint32(4 * doc, true);
      this.end = isNarrow ? view.getUint16(2 * doc + 2, true) : view.getUint32(4 * doc + 4, true);
      if (this.first > this.end || this.end > count) throw corrupt("a document's values lie outside their column");
    }
  }
}
