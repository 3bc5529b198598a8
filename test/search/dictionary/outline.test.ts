import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EditDistance } from '../../../src/analysis/edit-distance.js';
import { ByteWriter } from '../../../src/encoding/byte-writer.js';
import { compareBytes } from '../../../src/encoding/bytes.js';
import { toUtf8 } from '../../../src/encoding/utf8.js';
import { outlineOf, Sifter } from '../../../src/search/dictionary/outline.js';
import { BlockBuilder } from '../../../src/sstable/write/block-builder.js';
import { editDistance } from '../naive.js';

const SPACE = 1;

/** A block with each word in two fields, between keys of other spaces, and where each word's entries start. */
function blockOf(words) {
  const keyOf = (space, word, field) => ({ word, space, key: Uint8Array.of(space, ...toUtf8(word), 0, ...field) });
  const keys = words.flatMap((word) => [keyOf(SPACE, word, [0]), keyOf(SPACE, word, [241, 0])]);
  const all = [keyOf(0, 'ab', [0]), ...keys.sort((a, b) => compareBytes(a.key, b.key)), keyOf(3, 'ab', [0])];
  const builder = new BlockBuilder(Infinity);
  const entries = all.map((entry, i) => {
    const offset = i === 0 ? 0 : builder.size - 8;
    builder.add(new ByteWriter().raw(entry.key), 0, Uint8Array.of(1), 1);
    return { ...entry, offset };
  });
  return { block: builder.finish(), entries };
}

function sifted(words, edits) {
  const { block, entries } = blockOf(words);
  const sifter = new Sifter(edits);
  sifter.sift(outlineOf(block, SPACE));
  const runs = sifter.runs.reverse();
  return entries.filter(({ offset }) =>
    runs.some((start, i) => i % 2 === 0 && start <= offset && offset < runs[i + 1]),
  );
}

test('the runs of an outline hold every entry within reach, and none of another space', () => {
  const tail = fc.string({ unit: fc.constantFrom('a', 'b', 'c', 'я', '𐐨'), minLength: 1, maxLength: 5 });
  const word = fc.tuple(fc.constantFrom('', 'abca', 'abcabcя', 'a'.repeat(40)), tail).map((parts) => parts.join(''));
  const words = fc.uniqueArray(word, { minLength: 100, maxLength: 200 });
  fc.assert(
    fc.property(words, word, fc.nat(2), fc.boolean(), (all, target, most, asPrefix) => {
      const startsOf = (each) => ['', ...each].map((_, length) => [...each].slice(0, length).join(''));
      const isNear = (each) =>
        (asPrefix ? startsOf(each) : [each]).some((start) => editDistance(start, target) <= most);
      const found = sifted(all, new EditDistance(target, most, asPrefix));
      expect(found.filter(({ space }) => space !== SPACE)).toEqual([]);
      expect(found.filter(({ word }) => isNear(word))).toHaveLength(2 * all.filter(isNear).length);
    }),
    { numRuns: 60 },
  );
});

test('an outline tells words apart however long a start they share', () => {
  const words = Array.from({ length: 1000 }, (_, i) => `partnumber${String(i).padStart(3, '0')}`);
  expect(sifted(words, new EditDistance('partnumber777', 0)).length).toBeLessThan(100);
});
