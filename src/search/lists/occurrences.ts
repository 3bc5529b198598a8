/** A growing list of (document, value, norm), into which many short posting lists are poured and then sorted. */
import { findFirst } from '../../encoding/sorted.js';
import { Bytes, Steps, type Budget } from '../context/budget.js';

const BYTES_EACH = 9;
const LEAST_GROWTH = 64;
const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;
/** Up to this many, sorting by insertion is the quicker. */
const FEW = 48;

const NO_INTEGERS = new Int32Array(0);
const NO_BYTES = new Uint8Array(0);
const starts = new Int32Array(DIGITS + 1);

/** Up to this many are sorted through arrays that all queries share. */
const MAX_SPARE = 1 << 15;
let spare: Columns | undefined;

type Columns = Pick<Occurrences, 'docs' | 'values' | 'norms'>;

function columnsOf(capacity: number): Columns {
  const buffer = new ArrayBuffer(BYTES_EACH * capacity);
  return {
    docs: new Int32Array(buffer, 0, capacity),
    values: new Int32Array(buffer, 4 * capacity, capacity),
    norms: new Uint8Array(buffer, 8 * capacity),
  };
}

/** One pass of a radix sort, by `width` bits from `shift` up. */
function scatter(
  { docs, values, norms }: Columns,
  to: Columns,
  size: number,
  least: number,
  shift: number,
  width: number,
): void {
  const { docs: toDocs, values: toValues, norms: toNorms } = to;
  const mask = (1 << width) - 1;
  starts.fill(0, 0, mask + 2);
  for (let i = 0; i < size; i++) starts[(((docs[i] - least) >> shift) & mask) + 1]++;
  for (let digit = 1; digit <= mask; digit++) starts[digit] += starts[digit - 1];
  for (let i = 0; i < size; i++) {
    const at = starts[((docs[i] - least) >> shift) & mask]++;
    toDocs[at] = docs[i];
    toValues[at] = values[i];
    toNorms[at] = norms[i];
  }
}

export class Occurrences {
  docs = NO_INTEGERS;
  values = NO_INTEGERS;
  norms = NO_BYTES;
  size = 0;
  private held = 0;

  constructor(private readonly budget: Budget) {}

  add(doc: number, value: number, norm: number): void {
    if (this.size === this.docs.length) this.grow();
    const at = this.size++;
    this.docs[at] = doc;
    this.values[at] = value;
    this.norms[at] = norm;
  }

  /** Lets go of the arrays. */
  release(): void {
    this.size = 0;
    this.budget.free(this.held);
    this.held = 0;
    this.docs = this.values = NO_INTEGERS;
    this.norms = NO_BYTES;
  }

  /** The index of the first entry from `low` on whose document is at least `doc`. They must be sorted. */
  find(doc: number, low: number): number {
    return findFirst(this.docs, doc, low, this.size);
  }

  /** Sorts by document, and within one by value. */
  sort(): void {
    this.sortByDoc();
    this.sortValues();
  }

  private sortByDoc(): void {
    const { docs, size } = this;
    if (size < 2) return;
    let least = docs[0];
    let most = least;
    let falls = 0;
    for (let i = 1; i < size; i++) {
      falls |= docs[i] - docs[i - 1];
      least = Math.min(least, docs[i]);
      most = Math.max(most, docs[i]);
    }
    this.budget.spend(2 * size);
    if (falls < 0) this.sortByRadix(least, 32 - Math.clz32(most - least));
  }

  private grow(): void {
    const { docs, values, norms, size } = this;
    const capacity = size + Math.max(LEAST_GROWTH, size);
    this.budget.free(this.held);
    this.budget.hold(Bytes.Entry);
    this.budget.spend(Steps.Block + capacity);
    this.held = Bytes.Entry + this.budget.holdList(BYTES_EACH * capacity);
    Object.assign(this, columnsOf(capacity));
    this.docs.set(docs);
    this.values.set(values);
    this.norms.set(norms);
  }

  /** Sorts by the `bits` that documents have above `least`, in an even number of passes, so that they end up here. */
  private sortByRadix(least: number, bits: number): void {
    const { size } = this;
    const other = size <= MAX_SPARE ? (spare ??= columnsOf(MAX_SPARE)) : columnsOf(size);
    const width = Math.ceil(bits / (bits > 2 * DIGIT_BITS ? 4 : 2));
    for (let shift = 0; shift < bits; shift += 2 * width) {
      this.budget.spend(4 * size + (2 << width));
      scatter(this, other, size, least, shift, width);
      scatter(other, this, size, least, shift + width, width);
    }
  }

  /** A document's entries have one norm, so only their values move. */
  private sortValues(): void {
    const { docs, values, size } = this;
    for (let start = 0, end = 1; start < size; start = end++) {
      let rises = true;
      for (; end < size && docs[end] === docs[start]; end++) if (values[end] < values[end - 1]) rises = false;
      if (rises) continue;
      this.budget.spend((end - start) * (32 - Math.clz32(end - start)));
      if (end - start > FEW) values.subarray(start, end).sort();
      else insertionSort(values, start, end);
    }
  }
}

function insertionSort(values: Int32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const value = values[i];
    let at = i;
    for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}
