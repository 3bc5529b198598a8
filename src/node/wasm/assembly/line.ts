/**
 * The items of segment/invert/token-line.ts in the order of the text, on a chain of pages. Each has a 16-bit unit:
 *
 *     0 entry (15 bits)        a token at the next position
 *     1 high 15 bits           any item. Its low 16 bits are stacked from the end of the page down
 *
 * So a reader knows where the next unit lies without waiting for this one.
 */
import { Ints, PAGE_SIZE, takePage } from './memory';

const STACKED = 1 << 29;
const SKIP = 2 << 29;
const VARIANT = 3 << 29;
const VALUE_MASK = STACKED - 1;
const SHORT_LIMIT = 1 << 15;
const NO_KEY = -1;

/** Its units follow it. */
@unmanaged
class Page {
  next: Page;
  end: usize;
}

@unmanaged
class Line {
  page: Page;
  /** Where the next unit goes. */
  at: usize;
  /** Where the next low half goes. */
  low: usize;
  span: i32;
  tokenCount: i32;
  variantCount: i32;
}

const line = changetype<Line>(memory.data(offsetof<Line>()));
const marked = changetype<Line>(memory.data(offsetof<Line>()));
let firstPage = changetype<Page>(0);

/** More than any one token has with its variants. A piece with more is most likely in a script without spaces. */
export const MAX_PIECE_ITEMS = 12;
/** The first items that were pushed since `pushedCount` was cleared. The last place takes all the rest. */
export const pushed = changetype<Ints>(memory.data(4 * (MAX_PIECE_ITEMS + 1)));
export let pushedCount = 0;

export function resetLine(): void {
  memory.fill(changetype<usize>(line), 0, offsetof<Line>());
  firstPage = startPage();
}

export function span(): i32 {
  return line.span;
}

export function tokenCount(): i32 {
  return line.tokenCount;
}

export function variantCount(): i32 {
  return line.variantCount;
}

export function mark(): void {
  memory.copy(changetype<usize>(marked), changetype<usize>(line), offsetof<Line>());
}

export function rollBack(): void {
  memory.copy(changetype<usize>(line), changetype<usize>(marked), offsetof<Line>());
}

export function clearPushed(): void {
  pushedCount = 0;
}

export function push(item: i32): void {
  const place = pushed.from(min(pushedCount++, MAX_PIECE_ITEMS));
  place[0] = item;
  append(place, 1);
}

export function append(items: Ints, count: i32): void {
  let at = line.at;
  let low = line.low;
  for (let i = 0; i < count; i++) {
    if (at >= low) {
      turnPage(at);
      at = line.at;
      low = line.low;
    }
    const item = items[i];
    if (item >= STACKED) countOther(item);
    // The low half is written, and kept only if it is needed: there is no telling which comes next.
    const isLong = item >= SHORT_LIMIT;
    store<u16>(at, select((item >> 16) | SHORT_LIMIT, item, isLong));
    store<u16>(low, item);
    at += 2;
    low -= 2 * usize(isLong);
  }
  line.at = at;
  line.low = low;
  line.span += count;
  line.tokenCount += count;
}

/** Adds to `counts` how often each entry occurs. */
export function countTokens(counts: Ints): void {
  line.page.end = line.at;
  for (let page = firstPage; page !== line.page; page = page.next) countPage(page, counts);
  countPage(line.page, counts);
}

/** Files each token's position in `sorted`, at the offset of its entry's leader, and moves that offset on. */
export function scatter(leaders: Ints, offsets: Ints, sorted: Ints): void {
  line.page.end = line.at;
  let position = -1;
  for (let page = firstPage; page !== line.page; page = page.next) {
    position = scatterPage(page, position, leaders, offsets, sorted);
  }
  scatterPage(line.page, position, leaders, offsets, sorted);
}

function startPage(): Page {
  const page = changetype<Page>(takePage());
  line.page = page;
  line.at = unitsOf(page);
  line.low = lowsOf(page);
  return page;
}

function turnPage(end: usize): void {
  const full = line.page;
  full.end = end;
  full.next = startPage();
}

function unitsOf(page: Page): usize {
  return changetype<usize>(page) + offsetof<Page>();
}

function lowsOf(page: Page): usize {
  return changetype<usize>(page) + PAGE_SIZE - 2;
}

/** Corrects for `append`, which counts every item as one token and one position. */
function countOther(item: i32): void {
  const kind = item & ~VALUE_MASK;
  line.span += kind === SKIP ? (item & VALUE_MASK) - 1 : -1;
  line.tokenCount -= i32(kind === SKIP);
  line.variantCount += i32(kind === VARIANT);
}

function itemOf(unit: i32, low: i32): i32 {
  return select(((unit - SHORT_LIMIT) << 16) | low, unit, unit >= SHORT_LIMIT);
}

function countPage(page: Page, counts: Ints): void {
  for (let at = unitsOf(page), low = lowsOf(page), end = page.end; at < end; at += 2) {
    const unit = i32(load<u16>(at));
    const item = itemOf(unit, load<u16>(low));
    low -= 2 * usize(unit >> 15);
    if ((item & ~VALUE_MASK) !== SKIP) counts[item & VALUE_MASK]++;
  }
}

/** Returns the position of the page's last item. */
function scatterPage(page: Page, position: i32, leaders: Ints, offsets: Ints, sorted: Ints): i32 {
  for (let at = unitsOf(page), low = lowsOf(page), end = page.end; at < end; at += 2) {
    const unit = i32(load<u16>(at));
    const item = itemOf(unit, load<u16>(low));
    low -= 2 * usize(unit >> 15);
    const value = item & VALUE_MASK;
    if (item - value === SKIP) {
      position += value;
      continue;
    }
    position += i32(item === value);
    const leader = leaders[value];
    if (leader === NO_KEY) continue;
    const offset = offsets[leader];
    sorted[offset] = position;
    offsets[leader] = offset + 1;
  }
  return position;
}
