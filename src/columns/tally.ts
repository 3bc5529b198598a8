/** How often each ordinal of a text column has been met. */
import { corrupt } from '../errors.js';

export class Tally {
  /** By ordinal. */
  readonly counts: Int32Array;
  private readonly met: Int32Array;
  private size = 0;

  constructor(distinct: number) {
    this.counts = new Int32Array(distinct);
    this.met = new Int32Array(distinct);
  }

  /** Those that have a count, in no order. */
  get ordinals(): Int32Array {
    return this.met.subarray(0, this.size);
  }

  add(ordinal: number): void {
    const { counts } = this;
    if (ordinal >>> 0 >= counts.length) throw corrupt('a column names a value that it lacks');
    if (counts[ordinal]++ === 0) this.met[this.size++] = ordinal;
  }
}
