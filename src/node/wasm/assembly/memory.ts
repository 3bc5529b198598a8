/** Memory is handed out from the bottom up, and taken back all at once. It may hold anything when it is handed out. */

export const PAGE_SIZE: usize = 1 << 16;
const CACHE_LINE: u64 = 64;

/** It throws. */
declare function outOfMemory(): void;

/** An address, read as that of 32-bit integers. Nothing checks an index. */
@unmanaged
export class Ints {
  @inline @operator('[]') get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (usize(index) << 2));
  }

  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + (usize(index) << 2), value);
  }

  @inline from(index: i32): Ints {
    return changetype<Ints>(changetype<usize>(this) + (usize(index) << 2));
  }
}

let top: usize = 0;
/** Each free page starts with the address of the next. */
let freePages: usize = 0;
/** What is left of the largest stretch that `spare` was given. */
let spareStart: usize = 0;
let spareBytes: usize = 0;

export function resetMemory(): void {
  top = __heap_base;
  freePages = spareBytes = 0;
}

export function usedBytes(): f64 {
  return f64(top);
}

export function allocate(bytes: usize): usize {
  if (bytes < spareBytes) return spareStart + (spareBytes = (spareBytes - bytes) & ~usize(CACHE_LINE - 1));
  const start = (u64(top) + CACHE_LINE - 1) & ~(CACHE_LINE - 1);
  const end = start + u64(bytes);
  const lacking = i32(end >> 16) + 1 - memory.size();
  // Growing is slow, so it is done in large steps while those are to be had.
  if (lacking > 0 && memory.grow(lacking + memory.size()) < 0 && memory.grow(lacking) < 0) outOfMemory();
  top = usize(end);
  return usize(start);
}

export function takePage(): usize {
  const page = freePages;
  if (page === 0) return allocate(PAGE_SIZE);
  freePages = load<usize>(page);
  return page;
}

/** Lets `allocate` use memory that it gave again. */
export function spare(start: usize, bytes: usize): void {
  if (bytes < spareBytes) return;
  spareStart = start;
  spareBytes = bytes;
}

/** Lets `takePage` use memory again: the first touch of a fresh page is slow, above all in a virtual machine. */
export function release(start: usize, bytes: usize): void {
  for (let page = start; page + PAGE_SIZE <= start + bytes; page += PAGE_SIZE) {
    store<usize>(page, freePages);
    freePages = page;
  }
}
