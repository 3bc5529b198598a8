/** The most frequent keywords or exact texts. Each segment counts by ordinal, and texts are read only in the end. */
import { foldText } from '../../columns/exact-text.js';
import { Tally } from '../../columns/tally.js';
import { compareText } from '../../encoding/utf8.js';
import { firstOf } from '../collect/first-of.js';
import { Steps } from '../context/budget.js';
import { BYTES_PER_VALUE, DEFAULT_VALUES, Facet } from './facet.js';
import type { FacetEntry } from './options.js';

/** This many texts are read at once. */
const BATCH_SIZE = 1 << 14;

export class TextFacet extends Facet {
  override columns = [{ field: this.request.field, ranks: false, tallyOf: (segment: number) => this.tallyOf(segment) }];
  private readonly tallies = new Map<number, Tally>();

  async finish(): Promise<FacetEntry[]> {
    const { request, budget } = this;
    const { limit = DEFAULT_VALUES, prefix = '' } = request.options;
    const start = request.field.exact ? foldText(prefix) : prefix;
    const totals = new Map<string, number>();
    const addUp = async ([segment, { counts, ordinals: seen }]: [number, Tally]): Promise<void> => {
      const texts = this.snapshot.column(request.field, segment)!.texts!;
      // In one segment, ordinals are in the order of their texts, and only the texts of the first few are needed.
      const ordinals =
        this.tallies.size === 1 && start === ''
          ? Int32Array.from(await firstOf(seen, limit, (a, b) => counts[b] - counts[a] || a - b, budget))
          : inOrder(counts, seen);
      for (let at = 0; at < ordinals.length; at += BATCH_SIZE) {
        if (budget.due) await budget.turn();
        const batch = ordinals.subarray(at, at + BATCH_SIZE);
        const values = await texts.get(batch);
        const before = totals.size;
        for (let i = 0; i < values.length; i++) {
          if (start === '' || values[i].startsWith(start))
            totals.set(values[i], (totals.get(values[i]) ?? 0) + counts[batch[i]]);
        }
        budget.spend(Steps.Entry * batch.length);
        budget.holdList((totals.size - before) * (BYTES_PER_VALUE + (values[0]?.length ?? 0)));
      }
    };
    await Promise.all(Array.from(this.tallies, addUp));
    const first = await firstOf(totals, limit, (a, b) => b[1] - a[1] || compareText(a[0], b[0]), budget);
    return first.map(([value, count]) => ({ value: request.field.show(value), count }));
  }

  collect(): void {
    // The column has counted into the tally.
  }

  private tallyOf(segment: number): Tally {
    let tally = this.tallies.get(segment);
    if (!tally) {
      const { distinct } = this.snapshot.column(this.request.field, segment)!.info;
      this.budget.holdList(8 * distinct);
      this.tallies.set(segment, (tally = new Tally(distinct)));
    }
    return tally;
  }
}

/** `seen` in rising order, so that neighbours share their block of texts. */
function inOrder(counts: Int32Array, seen: Int32Array): Int32Array {
  if (seen.length * 32 < counts.length) return seen.sort();
  for (let ordinal = 0, at = 0; at < seen.length; ordinal++) if (counts[ordinal] > 0) seen[at++] = ordinal;
  return seen;
}
