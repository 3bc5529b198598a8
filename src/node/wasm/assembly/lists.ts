/** Writes a posting list and its dictionary entry, in the layouts of postings/posting-list.ts and term-info.ts. */
import { BLOCK_SIZE, count, docs, fetchCells, freqs, gather, norms, writeBlock, writeImpacts } from './block';
import { GROUP_SIZE, MAX_GROUP_BYTES, packGroup, writeByte, writeVarint } from './bytes';
import { span, tokenCount } from './line';
import { allocate, Ints } from './memory';

/** The next bytes of `.post`, and of `.pos`. */
declare function takePostings(start: usize, end: usize): void;
declare function takePositions(start: usize, end: usize): void;

const BITSET_SPAN = 8;
const MAX_INLINE_DOCS = 3;
const MAX_INLINE_BYTES = 16;
const MAX_INLINE_POSITIONS = 8;
/** Three varints, and the impacts. */
const MAX_HEAD_BYTES = 256;
const POSITION_BYTES_AT_ONCE = 32 << 10;
const FETCH_AHEAD = 512;

enum Flag {
  PositionRange = 4,
  InlinePositions = 8,
  CarriesNorms = 16,
}

const entry = memory.data(128);
const positions = memory.data(POSITION_BYTES_AT_ONCE + MAX_GROUP_BYTES);
let positionsEnd: usize = 0;
/** Of the list being written. */
let positionLength: u64 = 0;
let head: usize = 0;
let body: usize = 0;
let regions = changetype<Ints>(0);
let tokens = changetype<Ints>(0);
/** The cells of the tokens before this one have been fetched. */
let fetchedEnd = 0;

export function entryStart(): usize {
  return entry;
}

export function startLists(regionMap: Ints, sorted: Ints, docCount: i32): void {
  const blocks = docCount / BLOCK_SIZE + 1;
  head = allocate(blocks * MAX_HEAD_BYTES);
  body = allocate(blocks * 3 * MAX_GROUP_BYTES);
  regions = regionMap;
  tokens = sorted;
}

/** The offsets are the lengths of `.post` and `.pos` so far. Returns the length of the entry, which has no spelling. */
export function writeList(
  start: i32,
  end: i32,
  carriesNorms: bool,
  withPositions: bool,
  postingOffset: f64,
  positionOffset: f64,
): usize {
  positionsEnd = positions;
  positionLength = 0;
  if (start === 0) fetchedEnd = 0;
  const blockEnd = nextBlock(start, end);
  let at: usize;
  if (blockEnd < end) {
    at = writeLong(start, blockEnd, end, carriesNorms, withPositions, u64(postingOffset));
  } else if (fitsInline()) {
    at = writeInline(start, withPositions ? end : start);
  } else {
    const bodyEnd = writeBlock(body, -1, false, carriesNorms);
    takePostings(body, bodyEnd);
    if (withPositions) writePositions(start, end);
    at = writeExternal(count, u64(postingOffset), bodyEnd - body, carriesNorms);
  }
  if (positionLength === 0) return at - entry;
  takePositions(positions, positionsEnd);
  store<u8>(entry, load<u8>(entry) | u8(Flag.PositionRange));
  return writeVarint(writeVarint(at, u64(positionOffset)), positionLength) - entry;
}

function nextBlock(start: i32, end: i32): i32 {
  if (fetchedEnd < start + FETCH_AHEAD / 2) {
    const from = max(start, fetchedEnd);
    fetchedEnd = min(start + FETCH_AHEAD, tokenCount());
    fetchCells(regions, tokens, from, fetchedEnd, span());
  }
  return gather(regions, tokens, start, end);
}

/** Its first block, which ends at `blockEnd`, has been gathered. This and the next two return the end of the entry. */
function writeLong(start: i32, blockEnd: i32, end: i32, carriesNorms: bool, withPositions: bool, offset: u64): usize {
  let headEnd = head;
  let bodyEnd = body;
  let docFreq = 0;
  for (let lastDoc = -1; start < end; blockEnd = nextBlock(start, end)) {
    const docSpan = docs[count - 1] - lastDoc;
    const blockStart = bodyEnd;
    bodyEnd = writeBlock(bodyEnd, lastDoc, docSpan <= count * BITSET_SPAN, carriesNorms);
    headEnd = writeVarint(writeVarint(headEnd, docSpan), bodyEnd - blockStart);
    headEnd = writeImpacts(writeVarint(headEnd, withPositions ? writePositions(start, blockEnd) : 0));
    lastDoc += docSpan;
    docFreq += count;
    start = blockEnd;
  }
  takePostings(head, headEnd);
  takePostings(body, bodyEnd);
  return writeVarint(writeExternal(docFreq, offset, headEnd - head + bodyEnd - body, carriesNorms), headEnd - head);
}

function writeExternal(docFreq: i32, offset: u64, length: usize, carriesNorms: bool): usize {
  const at = writeByte(entry, carriesNorms ? Flag.CarriesNorms : 0);
  return writeVarint(writeVarint(writeVarint(at, docFreq), offset), length);
}

function writeInline(start: i32, end: i32): usize {
  const hasPositions = end > start && end - start <= MAX_INLINE_POSITIONS;
  let at = writeInlinePostings(writeByte(entry, count | (hasPositions ? Flag.InlinePositions : 0)));
  for (let i = 0; i < count; i++) at = writeByte(at, norms[i]);
  if (hasPositions) for (let i = start; i < end; i++) at = writeVarint(at, tokens[i]);
  else writePositions(start, end);
  return at;
}

function writeInlinePostings(at: usize): usize {
  for (let i = 0, last = 0; i < count; last = docs[i++]) at = writeVarint(writeVarint(at, docs[i] - last), freqs[i]);
  return at;
}

function fitsInline(): bool {
  return count <= MAX_INLINE_DOCS && writeInlinePostings(entry) - entry <= usize(MAX_INLINE_BYTES);
}

/** Returns how many bytes they took. */
function writePositions(start: i32, end: i32): u64 {
  const before = positionLength;
  for (let i = start; i < end; i += GROUP_SIZE) {
    if (positionsEnd - positions > usize(POSITION_BYTES_AT_ONCE)) {
      takePositions(positions, positionsEnd);
      positionsEnd = positions;
    }
    const groupStart = positionsEnd;
    positionsEnd = packGroup(groupStart, tokens.from(i), min(GROUP_SIZE, end - i));
    positionLength += positionsEnd - groupStart;
  }
  return positionLength - before;
}
