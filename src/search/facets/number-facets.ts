/** Facets of numbers and dates: the most frequent values, ranges, periods of the calendar, and the extremes. */
import type { DocValues } from '../../columns/block.js';
import { checkKeys } from '../../query/known-keys.js';
import { numberBounds, rangeOfBounds } from '../../query/value-clauses.js';
import { asText } from '../../schema/values.js';
import type { Matches } from '../collect/collector.js';
import { firstOf } from '../collect/first-of.js';
import { Steps } from '../context/budget.js';
import { BYTES_PER_VALUE, DEFAULT_VALUES, Facet } from './facet.js';
import type { FacetEntry, FacetOptions, Interval } from './options.js';

const DAY = 86_400_000;
const RANGE_KEYS = new Set(['gt', 'gte', 'lt', 'lte', 'name']);
/** How much of `2024-03-15` a period leaves off. */
const CUT: Record<Interval, number> = { year: 6, month: 3, day: 0 };

export class NumberFacet extends Facet {
  protected readonly counts = new Map<number, number>();

  async finish(): Promise<FacetEntry[]> {
    const { field, options } = this.request;
    const first = await firstOf(
      this.counts,
      options.limit ?? DEFAULT_VALUES,
      (a, b) => b[1] - a[1] || a[0] - b[0],
      this.budget,
    );
    return first.map(([value, count]) => ({ value: field.show(value), count }));
  }

  collect({ size }: Matches, _: number, [{ starts, values }]: readonly DocValues[]): void {
    const { counts } = this;
    const before = counts.size;
    for (let i = 0; i < size; i++) {
      // A document's values rise, so those of one bucket follow each other.
      for (let at = starts[i], last = NaN; at < starts[i + 1]; at++) {
        const bucket = this.bucketOf(values[at]);
        if (bucket !== last) counts.set(bucket, (counts.get(bucket) ?? 0) + 1);
        last = bucket;
      }
    }
    this.budget.spend((Steps.Call >> 1) * starts[size]);
    this.budget.holdList(BYTES_PER_VALUE * (counts.size - before));
  }

  protected bucketOf(value: number): number {
    return value;
  }
}

/** Its buckets are the first days of periods, counted from 1970. */
export class CalendarFacet extends NumberFacet {
  private readonly firstDays = new Map<number, number>();

  override async finish(): Promise<FacetEntry[]> {
    const { limit = Infinity, interval } = this.request.options;
    return (await firstOf(this.counts, limit, (a, b) => a[0] - b[0], this.budget)).map(([day, count]) => {
      const [date] = (asText(new Date(day * DAY)) ?? '').split('T');
      return { value: date.slice(0, date.length - CUT[interval!]), count };
    });
  }

  protected override bucketOf(time: number): number {
    const { interval } = this.request.options;
    const day = Math.floor(time / DAY);
    if (interval === 'day') return day;
    let first = this.firstDays.get(day);
    if (first === undefined) {
      const date = new Date(day * DAY);
      first = (interval === 'year' ? date.setUTCMonth(0, 1) : date.setUTCDate(1)) / DAY;
      this.firstDays.set(day, first);
      this.budget.hold(BYTES_PER_VALUE);
    }
    return first;
  }
}

export class RangeFacet extends Facet {
  private readonly ranges = this.request.options.ranges!.map((range) => {
    const { name, type } = this.request.field;
    checkKeys(range, RANGE_KEYS, "a facet's range");
    const [low, high] = numberBounds(rangeOfBounds(name, type, range));
    return { value: range.name ?? labelOf(range), low, high, count: 0 };
  });

  finish(): FacetEntry[] {
    return this.ranges.slice(0, this.request.options.limit).map(({ value, count }) => ({ value, count }));
  }

  collect({ size }: Matches, _: number, [{ starts, values }]: readonly DocValues[]): void {
    this.budget.spend(starts[size] * this.ranges.length);
    for (const range of this.ranges) {
      const { low, high } = range;
      for (let i = 0; i < size; i++) {
        let at = starts[i];
        while (at < starts[i + 1] && values[at] < low) at++;
        if (at < starts[i + 1] && values[at] <= high) range.count++;
      }
    }
  }
}

/** A range as it would be typed in a query. */
function labelOf({ gt, gte, lt, lte }: NonNullable<FacetOptions['ranges']>[number]): string {
  return `${gt === undefined ? '[' : '{'}${asText(gt ?? gte) ?? '*'} TO ${asText(lt ?? lte) ?? '*'}${lt === undefined ? ']' : '}'}`;
}

export class ExtremesFacet extends Facet {
  private readonly least = { value: Infinity, count: 0 };
  private readonly greatest = { value: -Infinity, count: 0 };

  finish(): FacetEntry[] {
    const found = this.least.count > 0 ? [this.least, this.greatest] : [];
    return found.map(({ value, count }) => ({ value: this.request.field.show(value), count }));
  }

  collect({ size }: Matches, _: number, [{ starts, values }]: readonly DocValues[]): void {
    const { least, greatest } = this;
    for (let at = 0; at < starts[size]; at++) {
      const value = values[at];
      if (value < least.value) [least.value, least.count] = [value, 0];
      if (value > greatest.value) [greatest.value, greatest.count] = [value, 0];
      if (value === least.value) least.count++;
      if (value === greatest.value) greatest.count++;
    }
  }
}
