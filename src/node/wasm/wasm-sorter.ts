/** Sorts the tokens of a `WasmLine` and writes their lists. It hands arrays to the kernel as copies in its memory. */
import { ByteWriter } from '../../encoding/byte-writer.js';
import type { KeyList } from '../../encoding/key-list.js';
import { addSpelling } from '../../postings/term-info.js';
import type { ListTarget } from '../../segment/invert/list-writer.js';
import type { LineShape, LineSorter } from '../../segment/invert/token-line.js';
import type { Kernel, KernelCalls } from './kernel.js';

const MAX_ENTRY_BYTES = 128;

export class WasmSorter implements LineSorter {
  readonly counts: Int32Array;
  readonly sorted: Int32Array;
  private readonly calls: KernelCalls;
  private readonly leaders: Int32Array;
  private readonly offsets: Int32Array;
  /** The dictionary entry of the last list. */
  private readonly entry: Uint8Array;
  private entryLength = 0;
  private readonly spelled = new ByteWriter();
  /** Where keys are sorted. */
  private work: Int32Array;

  constructor(
    private readonly kernel: Kernel,
    { entryCount, docCount, regions }: LineShape,
    private readonly target: ListTarget,
  ) {
    const calls = (this.calls = kernel.calls);
    this.counts = kernel.allocateInts(entryCount).fill(0);
    calls.countTokens(this.counts.byteOffset);
    this.leaders = kernel.allocateInts(entryCount);
    this.offsets = kernel.allocateInts(entryCount);
    this.work = this.sorted = kernel.allocateInts(calls.tokenCount());
    const map = kernel.allocateInts(regions.length);
    map.set(regions);
    calls.startLists(map.byteOffset, this.sorted.byteOffset, docCount);
    kernel.sendListsTo(target);
    this.entry = kernel.bytesAt(calls.entryStart(), MAX_ENTRY_BYTES);
  }

  sortKeys({ count, starts, data }: KeyList): Int32Array {
    // In integers: the order, the starts, the kernel's own work, and the bytes.
    const [startsAt, workAt, bytesAt] = [count, 2 * count + 1, 5 * count + 4];
    const length = bytesAt + Math.ceil(data.length / 4);
    if (length > this.work.length) this.work = this.kernel.allocateInts(length);
    const addressOf = (index: number): number => this.work.byteOffset + 4 * index;
    this.work.set(starts.subarray(0, count + 1), startsAt);
    this.kernel.bytesAt(addressOf(bytesAt), data.length).set(data.written());
    this.calls.sortKeys(addressOf(bytesAt), addressOf(startsAt), count, addressOf(0), addressOf(workAt));
    return this.work.slice(0, count);
  }

  scatter(leaders: Int32Array, offsets: Int32Array): void {
    this.leaders.set(leaders);
    this.offsets.set(offsets);
    this.calls.scatter(this.leaders.byteOffset, this.offsets.byteOffset, this.sorted.byteOffset);
    offsets.set(this.offsets);
  }

  writeList(start: number, end: number, carriesNorms: boolean, withPositions: boolean): void {
    const { post, pos } = this.target;
    this.entryLength = this.calls.writeList(start, end, +carriesNorms, +withPositions, post.position, pos.position);
  }

  enter(key: ByteWriter, spelling: string | undefined): void {
    if (!spelling) return this.target.addEntry(key, this.entry, this.entryLength);
    const value = addSpelling(this.spelled.clear().raw(this.entry, 0, this.entryLength), spelling);
    this.target.addEntry(key, value.bytes, value.length);
  }
}
