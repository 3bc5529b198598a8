/**
 * The loops that run once for each token of a build, in AssemblyScript. .build/wasm.js compiles them, and ../kernel.ts
 * says what each export does. An instance serves one segment at a time.
 */
import { resetLine } from './line';
import { resetMemory } from './memory';
import { resetPieces } from './pieces';

export { allocate, usedBytes } from './memory';
export { countTokens, mark, push, rollBack, scatter, span, tokenCount, variantCount } from './line';
export { cut, TEXT_BYTES, textStart, unitsBefore } from './cut';
export { addPieces, createTable, dropTable, isKept, recordedBytes, remember } from './pieces';
export { entryStart, startLists, writeList } from './lists';
export { sortKeys } from './sort';

export function reset(seed: i32): void {
  resetMemory();
  resetLine();
  resetPieces(seed);
}
