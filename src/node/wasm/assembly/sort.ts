/** Sorts byte strings as `KeyList` of encoding/key-list.ts does: by radix from the first byte on, and stably. */
import { Ints } from './memory';

/** Below this many keys, an insertion sort beats another radix pass. */
const SMALL = 16;
const DIGITS = 257;

const ends = changetype<Ints>(memory.data(4 * DIGITS));
let bytes: usize = 0;
let starts = changetype<Ints>(0);
let order = changetype<Ints>(0);
let spare = changetype<Ints>(0);
let digits = changetype<Ints>(0);
/** The buckets that have yet to be sorted: where each starts and ends, and how many bytes its keys share. */
let tasks = changetype<Ints>(0);
let taskEnd = 0;

/** Key `i` runs from `keyStarts[i]` to `keyStarts[i + 1]`. `work` holds three integers for each key, and three more. */
export function sortKeys(keyBytes: usize, keyStarts: Ints, count: i32, result: Ints, work: Ints): void {
  bytes = keyBytes;
  starts = keyStarts;
  order = result;
  spare = work;
  digits = work.from(count);
  tasks = work.from(2 * count);
  for (let i = 0; i < count; i++) order[i] = i;
  for (addTask(0, count, 0); taskEnd > 0;) {
    taskEnd -= 3;
    sortBucket(tasks[taskEnd], tasks[taskEnd + 1], tasks[taskEnd + 2]);
  }
}

function addTask(from: i32, to: i32, depth: i32): void {
  tasks[taskEnd++] = from;
  tasks[taskEnd++] = to;
  tasks[taskEnd++] = depth;
}

/** A key's byte at `depth` plus one, or 0 if it has ended. */
function digitOf(key: i32, depth: i32): i32 {
  const at = starts[key] + depth;
  return at < starts[key + 1] ? i32(load<u8>(bytes + at)) + 1 : 0;
}

function sortBucket(from: i32, to: i32, depth: i32): void {
  for (let i = from; i < to; i++) {
    const digit = digitOf(order[i], depth);
    digits[i] = digit;
    ends[digit]++;
  }
  for (let digit = 0, start = from; start < to; digit++) {
    const size = ends[digit];
    ends[digit] = start;
    start += size;
  }
  for (let i = from; i < to; i++) spare[ends[digits[i]]++] = order[i];
  for (let i = from; i < to; i++) order[i] = spare[i];
  for (let digit = 0, start = from; start < to; digit++) {
    const end = ends[digit];
    ends[digit] = 0;
    // The keys that have ended are equal.
    if (digit > 0 && end - start > SMALL) addTask(start, end, depth + 1);
    else if (digit > 0 && end - start > 1) insertionSort(start, end, depth + 1);
    start = end;
  }
}

function insertionSort(from: i32, to: i32, depth: i32): void {
  for (let i = from + 1; i < to; i++) {
    const key = order[i];
    let at = i;
    for (; at > from && isAfter(order[at - 1], key, depth); at--) order[at] = order[at - 1];
    order[at] = key;
  }
}

function isAfter(a: i32, b: i32, depth: i32): bool {
  while (digitOf(a, depth) === digitOf(b, depth) && digitOf(a, depth) !== 0) depth++;
  return digitOf(a, depth) > digitOf(b, depth);
}
