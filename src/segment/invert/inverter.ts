/** The seam between reading documents and making their posting lists, so that the second can be on another thread. */
import type { Analyzer } from '../../analysis/analyzer.js';
import type { FieldValues } from '../store/prepare.js';
import { ListSorter } from './list-sorter.js';
import type { FieldTotals, ListTarget } from './list-writer.js';
import { MAX_SPAN, TokenBuffer } from './token-buffer.js';
import { PackedTokens } from './packed-tokens.js';
import type { TokenLine } from './token-line.js';

/** Takes the fields of one segment's documents, and in the end writes their lists. */
export interface Inverter {
  /** The memory in use, with what `write` will add to it. Infinite once no more documents fit. */
  readonly byteSize: number;
  /** Whether the caller should await `drain` before it adds more. */
  readonly congested: boolean;
  /** If it throws, no trace of the document is left. */
  add(doc: number, fields: readonly FieldValues[]): void;
  drain(): Promise<void>;
  /** Resolves to the totals of the segment's fields. It calls `meanwhile` once, when this thread has time to spare. */
  write(docCount: number, target: ListTarget, meanwhile: () => void): Promise<FieldTotals[]>;
  abort(): void;
}

/** Does the work on the calling thread. */
export class LocalInverter implements Inverter {
  readonly congested = false;
  private readonly tokens: TokenBuffer;

  constructor(analyzer: Analyzer, line: TokenLine = new PackedTokens()) {
    this.tokens = new TokenBuffer(analyzer, line);
  }

  get byteSize(): number {
    return this.tokens.line.span >= MAX_SPAN ? Infinity : this.tokens.byteSize;
  }

  add(doc: number, fields: readonly FieldValues[]): void {
    this.tokens.addDocument(doc, fields);
  }

  async drain(): Promise<void> {}

  write(docCount: number, target: ListTarget, meanwhile: () => void): Promise<FieldTotals[]> {
    const sorter = new ListSorter(this.tokens, docCount, target);
    meanwhile();
    return sorter.write();
  }

  abort(): void {}
}
