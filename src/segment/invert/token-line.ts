/**
 * The seam below which a build works token by token. packed-tokens.ts is the plain way, which runs anywhere, and
 * node/wasm/ has a faster one that writes the same bytes.
 */
import type { ByteWriter } from '../../encoding/byte-writer.js';
import type { KeyList } from '../../encoding/key-list.js';
import type { ListTarget } from './list-writer.js';
import type { RegionMap } from './region-map.js';

/** An item is one of these kinds plus a value: a vocabulary entry, or how many positions to skip. */
export const enum Item {
  /** A token at the next position. */
  Next = 0,
  /** A token at the same position. */
  Stacked = 1 << 29,
  Skip = 2 << 29,
  /** As `Stacked`, but it adds nothing to its field's length. */
  Variant = 3 << 29,
}

/** The leader of an entry whose tokens are left out of a sort. */
export const NO_KEY = -1;

/** Pushes the items of a piece of text. `isKept` promises that, if it is one token, it will not be asked for again. */
export type PieceAnalyzer = (piece: string, isKept: boolean) => void;

/** Tokens in the order of the text, on one line of positions. */
export interface TokenLine {
  /** How many positions are taken. */
  readonly span: number;
  /** Variants are among the tokens. */
  readonly tokenCount: number;
  readonly variantCount: number;
  readonly byteSize: number;
  push(item: number): void;
  /** Adds a text piece by piece, cut at white space. It remembers a field's pieces, and asks only about the others. */
  addPieces?(field: number, text: string, analyze: PieceAnalyzer): void;
  mark(): void;
  /** Drops all that was added since `mark`. */
  rollBack(): void;
  close(shape: LineShape, target: ListTarget): LineSorter;
}

export interface LineShape {
  readonly entryCount: number;
  readonly docCount: number;
  readonly regions: RegionMap;
}

/** Sorts the tokens of a line that is complete, and writes them as lists. */
export interface LineSorter {
  /** How often each entry occurs. */
  readonly counts: Int32Array;
  /** What `scatter` gives: the tokens' positions, by key and then rising. */
  readonly sorted: Int32Array;
  /** As `keys.sorted()`. It may overwrite `sorted`. */
  sortKeys(keys: KeyList): Int32Array;
  /** Files each token's position in `sorted`, at the offset of its entry's leader, and moves that offset on. */
  scatter(leaders: Int32Array, offsets: Int32Array): void;
  /** Writes the list of a stretch of `sorted`, which it may overwrite. */
  writeList(start: number, end: number, carriesNorms: boolean, withPositions: boolean): void;
  /** Enters that list in the dictionary. */
  enter(key: ByteWriter, spelling: string | undefined): void;
}
