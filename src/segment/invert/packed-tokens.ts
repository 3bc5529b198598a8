/**
 * Tokens in the order of the text, as 16-bit units. Fresh memory is the dearest thing that a build uses, and the
 * first entries of a vocabulary are most of any text.
 *
 *     0 entry (15 bits)                        a token at the next position
 *     1 kind (2 bits) value (13 + 16 bits)     any item
 */
import type { ListTarget } from './list-writer.js';
import { PackedSorter, SHORT_LIMIT, VALUE_MASK } from './packed-sorter.js';
import { Item, type LineShape, type LineSorter, type TokenLine } from './token-line.js';

const FIRST_PAGE = 1 << 10;
const LARGEST_PAGE = 1 << 19;

export class PackedTokens implements TokenLine {
  span = 0;
  tokenCount = 0;
  variantCount = 0;
  private readonly fullPages: Uint16Array[] = [];
  private fullBytes = 0;
  private page = new Uint16Array(FIRST_PAGE);
  private filled = 0;
  private rollBackTo = {};
  private markedPages = 0;

  get byteSize(): number {
    return this.fullBytes + 2 * this.filled;
  }

  push(item: number): void {
    if (this.filled + 2 > this.page.length) this.turnPage();
    const { page, filled } = this;
    // Both units are written, and the second counts only if it is needed: there is no telling which comes next.
    const isLong = (SHORT_LIMIT - 1 - item) >> 31;
    page[filled] = (item & ~isLong) | ((SHORT_LIMIT | (item >> 16)) & isLong);
    page[filled + 1] = item;
    this.filled = filled + 1 - isLong;
    const kind = item & ~VALUE_MASK;
    if (kind === Item.Skip) this.span += item - kind;
    else this.tokenCount++;
    if (kind === Item.Next) this.span++;
    else if (kind === Item.Variant) this.variantCount++;
  }

  mark(): void {
    const { span, tokenCount, variantCount, fullBytes, page, filled } = this;
    this.rollBackTo = { span, tokenCount, variantCount, fullBytes, page, filled };
    this.markedPages = this.fullPages.length;
  }

  rollBack(): void {
    Object.assign(this, this.rollBackTo);
    this.fullPages.length = this.markedPages;
  }

  close(shape: LineShape, target: ListTarget): LineSorter {
    return new PackedSorter([...this.fullPages, this.page.subarray(0, this.filled)], this.tokenCount, shape, target);
  }

  private turnPage(): void {
    this.fullPages.push(this.page.subarray(0, this.filled));
    this.fullBytes += 2 * this.filled;
    this.page = new Uint16Array(Math.min(LARGEST_PAGE, 2 * this.page.length));
    this.filled = 0;
  }
}
