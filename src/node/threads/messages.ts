/** What passes between a `ThreadedInverter` and its thread. Objects are slow to copy, so batches are flat. */
import type { Language } from '../../analysis/languages.js';
import type { FieldValues } from '../../segment/store/prepare.js';
import type { Inverter } from '../../segment/invert/inverter.js';
import type { FieldTotals } from '../../segment/invert/list-writer.js';
import type { Lists } from './relay.js';

export interface Documents {
  readonly fields: [name: string, type: FieldValues['type']][];
  /** For each document: its number, how many fields it has, and for each its index in `fields` and how many values. */
  readonly shape: number[];
  readonly values: string[];
}

export type Request = { start: Language; version: number } | { add: Documents } | { write: number };

/** Says that the oldest `Lists` have been read, so that their memory is free. */
export type Receipt = { taken: true };

/** `start` and each `add` are answered with the size. `write` is answered with word that it has begun, with lists, and with the totals. */
export type Reply = { byteSize: number } | Result;
export type Result = { sorting: true } | { lists: Lists } | { totals: FieldTotals[] };

/** What a value costs beside its characters. */
const VALUE_WEIGHT = 16;

export class DocumentBatch {
  readonly documents: Documents = { fields: [], shape: [], values: [] };
  /** About how many characters it holds. */
  weight = 0;
  private readonly indexes = new Map<string, number>();

  add(doc: number, documentFields: readonly FieldValues[]): void {
    const { fields, shape, values } = this.documents;
    shape.push(doc, documentFields.length);
    this.weight += VALUE_WEIGHT;
    for (const field of documentFields) {
      let index = this.indexes.get(field.name);
      if (index === undefined) this.indexes.set(field.name, (index = fields.push([field.name, field.type]) - 1));
      shape.push(index, field.values.length);
      for (const value of field.values) {
        values.push(value);
        this.weight += value.length + VALUE_WEIGHT;
      }
    }
  }
}

export function addDocuments(inverter: Inverter, { fields, shape, values }: Documents): void {
  for (let at = 0, value = 0; at < shape.length;) {
    const doc = shape[at++];
    const documentFields: FieldValues[] = [];
    for (let left = shape[at++]; left > 0; left--) {
      const field = fields[shape[at++]];
      documentFields.push({ name: field[0], type: field[1], values: values.slice(value, (value += shape[at++])) });
    }
    inverter.add(doc, documentFields);
  }
}
