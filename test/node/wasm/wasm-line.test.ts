/** Holds the WebAssembly token line to the plain one, byte for byte. It is the built dist/node/inverter.wasm. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ByteWriter } from '../../../src/encoding/byte-writer.js';
import { createAnalyzer } from '../../../src/node/index.js';
import { Kernel } from '../../../src/node/wasm/kernel.js';
import { WasmLine } from '../../../src/node/wasm/wasm-line.js';
import { LocalInverter } from '../../../src/segment/invert/inverter.js';
import { REPOSITORY } from '../../support/bundles.js';
import { randomSource } from '../../support/indexes.js';

const module = new WebAssembly.Module(readFileSync(join(REPOSITORY, 'dist/node/inverter.wasm')));
// One instance serves case after case, as it serves one segment after another.
const kernel = new Kernel(module);

function streamAt(offset) {
  const buffer = new ByteWriter();
  return {
    buffer,
    spill() {},
    get position() {
      return offset + buffer.length;
    },
  };
}

/** All that an inverter writes, and which documents it refuses. A field's name starts with its type. */
async function invert(documents, analyzer, line, { offset = 0, step = 1 }) {
  const inverter = new LocalInverter(analyzer, line);
  const refused = [];
  let doc = 0;
  for (const [i, document] of documents.entries()) {
    const fields = Object.entries(document).map(([name, values]) => ({ name, type: name.split('_')[0], values }));
    try {
      inverter.add(doc, fields);
      doc += step;
    } catch {
      refused.push(i);
    }
  }
  const entries = new ByteWriter();
  const target = {
    post: streamAt(offset),
    pos: streamAt(offset),
    congested: false,
    addEntry: (key, value, length) => entries.sized(key.written()).sized(value.subarray(0, length)),
  };
  const totals = await inverter.write(doc, target, () => {});
  const bytes = [entries, target.post.buffer, target.pos.buffer].map((each) => Buffer.from(each.written()));
  const fields = totals.map(({ norms, ...rest }) => ({ ...rest, norms: norms && Buffer.from(norms).toString('hex') }));
  return { refused, fields, bytes };
}

async function expectSame(documents, analyzer, options = {}) {
  const plain = await invert(documents, analyzer, undefined, options);
  const { bytes, ...rest } = await invert(documents, analyzer, new WasmLine(kernel), options);
  expect(rest).toEqual({ refused: plain.refused, fields: plain.fields });
  expect(bytes.map((each, i) => each.compare(plain.bytes[i]))).toEqual([0, 0, 0]);
  return plain;
}

const PARTS = [
  ..."run Runs running the a C++ c# it's Maria’s wi-fi U.S.A. 12,500 1.5 --force .NET (x) flushPendingWrites".split(
    ' ',
  ),
  ..."abcdefgh abcdefghijkl abcdefghijklm crème м'ясо достопримечательность القطار 北京市 ภาษา 😀 🇫🇷 𐐀𐐁".split(' '),
  ...[' ', ' ', ' ', '\n', '\t', '\0', '\x1f', '\x7f', '!', '\u00a0', '\u200b', '\u0301', '\u02bc', '\ufffd'],
  ...['\ud800', '\udc00', 'x'.repeat(31), 'y'.repeat(64), 'z'.repeat(300)],
];
const text = fc.array(fc.constantFrom(...PARTS), { maxLength: 30 }).map((parts) => parts.join(''));
const some = (value) => fc.array(value, { minLength: 1, maxLength: 3 });
const document = fc.record(
  {
    text_a: some(text),
    text_b: some(fc.string({ unit: 'binary' })),
    exact: some(text),
    keyword: some(fc.constantFrom('', 'a', 'A', 'a\0b', '😀')),
    number: some(fc.integer({ min: -2, max: 300 }).map(String)),
  },
  { requiredKeys: [] },
);

describe.each([
  ['none', 1],
  ['none', 2],
  ['en', 2],
])('with the language %s in version %i', (language, version) => {
  test('awkward documents', async () => {
    const analyzer = await createAnalyzer(language, { version });
    const options = fc.record({ offset: fc.constantFrom(0, 2 ** 31, 2 ** 40), step: fc.constantFrom(1, 300) });
    await fc.assert(
      // Twice over, so that each piece is also met when it is known.
      fc.asyncProperty(fc.array(document, { maxLength: 12 }), options, async (documents, options) => {
        await expectSame([...documents, ...documents], analyzer, options);
      }),
      { numRuns: 60 },
    );
  });

  test('many words, long lists and long texts', async () => {
    const random = randomSource(version);
    const pick = (limit) => Math.floor(limit ** random());
    const stems = ['w', 'Run', 'ёж', 'internationalizations'];
    const word = () => stems[pick(5) - 1] + pick(200_000).toString(36) + ['', '', 's', 'ing', ','][pick(6) - 1];
    const words = (length) => Array.from({ length }, word).join(' ');
    const documents = Array.from({ length: 4000 }, (_, i) => ({
      text_a: [i % 1500 === 7 ? words(30_000) : words(pick(80))],
      text_b: [`every ${'often '.repeat(pick(60))} ${i % 9 ? '' : 'ninth'}`],
      ...(i % 40 === 0 && { text_rare: ['seldom', words(3)] }),
      keyword: [`k${pick(50)}`],
    }));
    documents.push({
      text_a: [`${'北京😀'.repeat(9000)} end ${'a,'.repeat(9000)}`, '€ '.repeat(9000) + 'a '.repeat(9000)],
    });
    const { bytes } = await expectSame(documents, await createAnalyzer(language, { version }));
    expect(Math.min(...bytes.map(({ length }) => length))).toBeGreaterThan(70_000);
  });
});

test('a refused document leaves no trace, even if it filled pages', async () => {
  const builtIn = await createAnalyzer('none', { version: 2 });
  const normalize = (token) => (token === 'bad' ? '\0' : token === 'dropped' ? '' : builtIn.normalize(token));
  const good = { text_a: ['plum dropped jam, wi-fi'] };
  const bad = { text_new: ['pear'], text_a: [`${'plum quince '.repeat(40_000)} fig,bad`] };
  const analyzer = { ...builtIn, normalize };
  const { refused, bytes } = await expectSame([good, bad, good, bad, { keyword: ['pear'], ...good }], analyzer);
  expect(refused).toEqual([1, 3]);
  expect(bytes).toEqual((await expectSame([good, good, { keyword: ['pear'], ...good }], analyzer)).bytes);
});

test('lists are written where the sort of keys has left its work', async () => {
  // Keywords have no words, so the words' lists fill only the start of the sorted tokens.
  const document = { text_a: ['ёжик running достопримечательность'], keyword: Array(2000).fill('k') };
  await expectSame([document], await createAnalyzer('en', { version: 2 }));
});

test('addresses above 2 GiB are not taken for negative', async () => {
  const large = new Kernel(module);
  const line = new WasmLine(large);
  large.calls.allocate(2 ** 31);
  const documents = Array.from({ length: 3000 }, (_, i) => ({
    text_a: [`Running wi-fi ${'достоинство '.repeat(20)} w${i}`],
  }));
  const analyzer = await createAnalyzer('en', { version: 2 });
  expect(await invert(documents, analyzer, line, {})).toEqual(await invert(documents, analyzer, undefined, {}));
});

test('a known piece is not analyzed again', () => {
  const line = new WasmLine(kernel);
  const asked = [];
  const analyze = (piece) => {
    asked.push(piece);
    line.push(asked.length);
  };
  for (const field of [0, 0, 1]) line.addPieces(field, 'plum,  достопримечательность\n😀 plum,', analyze);
  expect(asked).toEqual(['plum,', 'достопримечательность', '😀', 'plum,', 'достопримечательность', '😀']);
  expect(line.tokenCount).toBe(12);
});

test('compounds fill a segment no sooner than on the plain path', async () => {
  const analyzer = await createAnalyzer('none', { version: 2 });
  const random = randomSource(4);
  const word = () => `w${Math.floor(random() * 300)}`;
  const values = Array.from({ length: 180_000 }, () => `${word()}(${word()},${word()});`);
  const [plain, wasm] = [undefined, new WasmLine(kernel)].map((line) => {
    const inverter = new LocalInverter(analyzer, line);
    inverter.add(0, [{ name: 'text', type: 'text', values }]);
    return inverter.byteSize;
  });
  expect(wasm).toBeLessThan(1.25 * plain);
});
