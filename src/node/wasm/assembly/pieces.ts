/**
 * Remembers the items that each piece of text was analyzed into, in an open-addressed hash table for each field.
 *
 * A piece holds no byte below 0x21, so one of up to 12 bytes is its own key, padded with zeros. A longer one's key is
 * its first 8 bytes and a hash of the rest, whose low byte is `LONG`; a record has the rest itself.
 */
import { edges, MAX_PIECES, pieceCount, text } from './cut';
import { append, clearPushed, MAX_PIECE_ITEMS, pushed, pushedCount } from './line';
import { allocate, Ints, PAGE_SIZE, release, spare, takePage } from './memory';

const HEAD = 8;
const MAX_SHORT = 12;
/** In bytes. Longer pieces seldom come again. */
const MAX_KEPT = 64;
const LONG = 1;
const SLOT: usize = 16;
/** Beside its record, a piece has a slot, about one that stays empty, and tokens that the vocabulary then holds twice. */
const RECORDED_OVERHEAD = 3 * SLOT;
const FIRST_SLOTS: usize = 16;
const ITEMS_AT_ONCE = 256;

/** A slot of a table, which is empty if `head` is 0. The key of a piece of the text has its hash for `meaning`. */
@unmanaged
class Slot {
  head: u64;
  tail: i32;
  /** A short piece's item, if it has just one. Otherwise the complement of a quarter of its record's address. */
  meaning: i32;
}

/** The items follow it, and then the bytes after `HEAD` of a long piece, padded with zeros to a multiple of 8. */
@unmanaged
class PieceRecord {
  length: u16;
  itemCount: u16;
}

@unmanaged
class Table {
  slots: usize;
  /** In bytes. */
  size: usize;
  count: usize;
}

const keys = memory.data(i32(SLOT) * MAX_PIECES, 16);
const items = changetype<Ints>(memory.data(4 * (ITEMS_AT_ONCE + MAX_PIECE_ITEMS)));
/** 16 bytes of ones and 16 of zeros, in which to find the mask for any length. */
const MASKS = memory.data<i64>([-1, -1, 0, 0]);
/** What `fetchSlots` read. Without a use, its loads would be compiled away. */
const fetched = memory.data(4);

/** Chosen anew for each segment, so that no text can be prepared to collide. */
let seed: u64 = 0;
/** The free part of the page of records. */
let records: usize = 0;
let recordsEnd: usize = 0;
/** About how much the pieces of several items take. */
let recorded: usize = 0;

export function resetPieces(random: i32): void {
  seed = u64(random) * 0x9e3779b97f4a7c15;
  records = recordsEnd = recorded = 0;
}

export function recordedBytes(): f64 {
  return f64(recorded);
}

export function createTable(): Table {
  const table = changetype<Table>(allocate(offsetof<Table>()));
  table.count = 0;
  giveSlots(table, FIRST_SLOTS * SLOT);
  return table;
}

export function dropTable(table: Table): void {
  spare(table.slots, table.size);
}

/** Appends the items of the pieces from `first` on. Returns the first piece that the table lacks, or -1. */
export function addPieces(table: Table, first: i32): i32 {
  if (first === 0) {
    makeKeys();
    fetchSlots(table);
  }
  let count = 0;
  let piece = first;
  for (const end = pieceCount; piece < end; piece++) {
    const slot = inline.always(find(table, piece));
    if (slot.head === 0) break;
    if (slot.meaning >= 0) {
      items[count++] = slot.meaning;
    } else {
      const record = recordOf(slot);
      for (let i = 0; i < i32(record.itemCount); i++) items[count++] = itemsOf(record)[i];
    }
    if (count < ITEMS_AT_ONCE) continue;
    append(items, count);
    count = 0;
  }
  append(items, count);
  clearPushed();
  return piece < pieceCount ? piece : -1;
}

/** Whether `remember` keeps a piece, if that is one token. */
export function isKept(piece: i32): bool {
  return lengthOf(piece) <= MAX_KEPT;
}

/** Gives the piece at which `addPieces` stopped the items that have been pushed since. */
export function remember(table: Table, piece: i32): void {
  if (!isKept(piece) || pushedCount > MAX_PIECE_ITEMS) return;
  if ((table.count + 1) * SLOT > table.size - (table.size >> 2)) grow(table);
  const meaning = pushedCount === 1 && lengthOf(piece) <= MAX_SHORT ? pushed[0] : addRecord(piece);
  const key = keyOf(piece);
  const slot = emptySlot(table, key.meaning);
  slot.head = key.head;
  slot.tail = key.tail;
  slot.meaning = meaning;
  table.count++;
}

function lengthOf(piece: i32): i32 {
  return edges[2 * piece + 1] - edges[2 * piece];
}

function keyOf(piece: i32): Slot {
  return changetype<Slot>(keys + SLOT * usize(piece));
}

function slotAt(table: Table, offset: usize): Slot {
  return changetype<Slot>(table.slots + (offset & (table.size - SLOT)));
}

function recordOf(slot: Slot): PieceRecord {
  return changetype<PieceRecord>(usize(~slot.meaning) << 2);
}

function itemsOf(record: PieceRecord): Ints {
  return changetype<Ints>(changetype<usize>(record) + offsetof<PieceRecord>());
}

function restOf(record: PieceRecord): usize {
  return changetype<usize>(itemsOf(record).from(record.itemCount));
}

/** The eight bytes of the text at an offset, with zeros from `end` on. */
function wordAt(at: i32, end: i32): u64 {
  return load<u64>(text + at) & load<u64>(MASKS + 16 - min(8, end - at));
}

function mix(hash: u64, word: u64): u64 {
  const product = (hash ^ word) * 0xff51afd7ed558ccd;
  return product ^ (product >> 32);
}

function hashOf(head: u64, tail: i32): i32 {
  return i32(mix(mix(seed, head), u64(u32(tail))));
}

function makeKeys(): void {
  for (let piece = 0, count = pieceCount; piece < count; piece++) {
    const start = edges[2 * piece];
    const end = edges[2 * piece + 1];
    const masks = MASKS + 16 - min(MAX_SHORT, end - start);
    const head = load<u64>(text + start) & load<u64>(masks);
    let tail = load<i32>(text + start, HEAD) & load<i32>(masks, HEAD);
    if (end - start > MAX_SHORT) {
      let hash = seed;
      for (let at = start + HEAD; at < end; at += 8) hash = mix(hash, wordAt(at, end));
      tail = (i32(hash) & ~0xff) | LONG;
    }
    const key = keyOf(piece);
    key.head = head;
    key.tail = tail;
    key.meaning = hashOf(head, tail);
  }
}

/** These loads wait for nothing, so the processor fetches all the slots from memory at once. */
function fetchSlots(table: Table): void {
  let sum = 0;
  for (let piece = 0, count = pieceCount; piece < count; piece++) sum += slotAt(table, keyOf(piece).meaning).tail;
  store<i32>(fetched, sum);
}

/** The slot of a piece, or an empty one. */
function find(table: Table, piece: i32): Slot {
  const key = keyOf(piece);
  let offset = usize(key.meaning);
  let slot = slotAt(table, offset);
  while (slot.head !== 0) {
    const hasKey = ((slot.head ^ key.head) | u64(slot.tail ^ key.tail)) === 0;
    if (hasKey && ((key.tail & 0xff) !== LONG || isRecordOf(recordOf(slot), piece))) break;
    slot = slotAt(table, (offset += SLOT));
  }
  return slot;
}

function isRecordOf(record: PieceRecord, piece: i32): bool {
  if (i32(record.length) !== lengthOf(piece)) return false;
  let rest = restOf(record);
  for (let at = edges[2 * piece] + HEAD, end = edges[2 * piece + 1]; at < end; at += 8, rest += 8) {
    if (load<u64>(rest) !== wordAt(at, end)) return false;
  }
  return true;
}

/** Returns the `meaning` that refers to it. */
function addRecord(piece: i32): i32 {
  const length = lengthOf(piece);
  const restSize = length > MAX_SHORT ? (length - HEAD + 7) & ~7 : 0;
  const size = offsetof<PieceRecord>() + 4 * pushedCount + restSize;
  if (records + size > recordsEnd) {
    records = takePage();
    recordsEnd = records + PAGE_SIZE;
  }
  const record = changetype<PieceRecord>(records);
  records += size;
  if (pushedCount > 1) recorded += size + RECORDED_OVERHEAD;
  record.length = u16(length);
  record.itemCount = u16(pushedCount);
  for (let i = 0; i < pushedCount; i++) itemsOf(record)[i] = pushed[i];
  const start = edges[2 * piece];
  for (let i = 0; i < restSize; i += 8) store<u64>(restOf(record) + i, wordAt(start + HEAD + i, start + length));
  return ~i32(changetype<usize>(record) >> 2);
}

function emptySlot(table: Table, hash: i32): Slot {
  let offset = usize(hash);
  while (slotAt(table, offset).head !== 0) offset += SLOT;
  return slotAt(table, offset);
}

function giveSlots(table: Table, size: usize): void {
  table.slots = allocate(size);
  table.size = size;
  memory.fill(table.slots, 0, size);
}

function grow(table: Table): void {
  const old = table.slots;
  const oldSize = table.size;
  giveSlots(table, 2 * oldSize);
  for (let at = old; at < old + oldSize; at += SLOT) {
    const slot = changetype<Slot>(at);
    if (slot.head !== 0) v128.store(changetype<usize>(emptySlot(table, hashOf(slot.head, slot.tail))), v128.load(at));
  }
  release(old, oldSize);
}
