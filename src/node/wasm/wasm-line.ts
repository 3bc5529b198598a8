/** A token line in WebAssembly. It cuts a text at white space, and looks the pieces up, without making a string of any. */
import type { ListTarget } from '../../segment/invert/list-writer.js';
import type { LineShape, LineSorter, PieceAnalyzer, TokenLine } from '../../segment/invert/token-line.js';
import type { Kernel, KernelCalls } from './kernel.js';
import { WasmSorter } from './wasm-sorter.js';

const SPACE = 0x20;
const UNCOUNTED_BYTES = 24 << 20;
const encoder = new TextEncoder();

export class WasmLine implements TokenLine {
  private readonly calls: KernelCalls;
  private readonly text: Uint8Array;
  /** The most UTF-16 units that are sure to fit there. */
  private readonly maxText: number;
  /** For each field, its table of pieces. */
  private readonly tables: number[] = [];

  constructor(private readonly kernel: Kernel) {
    this.calls = kernel.calls;
    this.calls.reset(Math.random() * 2 ** 31);
    this.text = kernel.bytesAt(this.calls.textStart(), this.calls.TEXT_BYTES.value as number);
    this.maxText = Math.floor(this.text.length / 3);
  }

  get span(): number {
    return this.calls.span();
  }

  get tokenCount(): number {
    return this.calls.tokenCount();
  }

  get variantCount(): number {
    return this.calls.variantCount();
  }

  /**
   * Pieces of several tokens are kept only for speed. Were they counted, text with much punctuation would be cut into more
   * segments than on the plain path, and each costs every remote query. So up to a limit they are not.
   */
  get byteSize(): number {
    return this.calls.usedBytes() - Math.min(UNCOUNTED_BYTES, this.calls.recordedBytes());
  }

  push(item: number): void {
    this.calls.push(item);
  }

  addPieces(field: number, text: string, analyze: PieceAnalyzer): void {
    const table = (this.tables[field] ??= this.calls.createTable());
    for (let start = 0; start < text.length;) {
      const part = text.slice(start, partEnd(text, start, start + this.maxText));
      if (part.length > this.maxText) analyze(part, false);
      else this.addPart(table, part, analyze);
      start += part.length;
    }
  }

  mark(): void {
    this.calls.mark();
  }

  rollBack(): void {
    this.calls.rollBack();
  }

  close(shape: LineShape, target: ListTarget): LineSorter {
    // `forEach` passes over the fields that have none.
    this.tables.forEach((table) => this.calls.dropTable(table));
    return new WasmSorter(this.kernel, shape, target);
  }

  /** Half a surrogate pair is encoded as U+FFFD, which is as long in UTF-16, and as much a separator. */
  private addPart(table: number, text: string, analyze: PieceAnalyzer): void {
    const { calls } = this;
    calls.cut(encoder.encodeInto(text, this.text).written);
    for (let piece = calls.addPieces(table, 0); piece >= 0; piece = calls.addPieces(table, piece + 1)) {
      analyze(text.slice(calls.unitsBefore(2 * piece), calls.unitsBefore(2 * piece + 1)), calls.isKept(piece) === 1);
      calls.remember(table, piece);
    }
  }
}

/** Where to cut a text: at the last white space up to `limit`, or else at the first beyond. */
function partEnd(text: string, start: number, limit: number): number {
  if (limit >= text.length) return text.length;
  for (let end = limit; end > start; end--) if (text.charCodeAt(end) <= SPACE) return end;
  let end = limit;
  while (end < text.length && text.charCodeAt(end) > SPACE) end++;
  return end;
}
