/** Gives each spelling a number, so that a token met before costs one lookup, and no normalizing or stemming. */
import type { Analyzer } from '../../analysis/analyzer.js';
import { spellingOf } from '../../analysis/spelling.js';
import { partsOf, withoutArticle } from '../../analysis/variants.js';
import { grown } from '../../encoding/bytes.js';
import { KeyList } from '../../encoding/key-list.js';
import { encodeNumber } from '../../encoding/ordered-keys.js';
import { detached, isWellFormed } from '../../encoding/utf8.js';
import { invalid, overLimit, quote } from '../../errors.js';
import { MAX_FIELDS, type FieldType } from '../../schema/schema.js';
import { ABSENT, MAX_SHORT_TOKEN, NOT_SHORT, ShortTokenTable } from './short-token-table.js';
import { LongTokenTable } from './long-token-table.js';

export const DROPPED = -1;
/** An exact text takes two. */
const MAX_BUFFERED_FIELDS = 2 * MAX_FIELDS;
const MAX_TOKEN_LENGTH = 4096;
/** What an entry costs beside its bytes: here, and while it is sorted for a flush. */
const ENTRY_OVERHEAD = 60;
const MAP_ENTRY_OVERHEAD = 80;

/** A token with none of these has no variants but those that its neighbours give it. */
const NOT_PLAIN = /[^a-z]/;
const APOSTROPHES = /['’ʼ]/;

export const enum EntryKind {
  Plain,
  /** A token that has variants wherever it stands. */
  Varied,
  Variant,
}

function isVaried(token: string): boolean {
  return (
    NOT_PLAIN.test(token) && (partsOf(token).length > 1 || APOSTROPHES.test(token) || withoutArticle(token) !== token)
  );
}

function checkTerm(term: string, token: string): string {
  if (typeof term === 'string' && term.length <= MAX_TOKEN_LENGTH && !term.includes('\0') && isWellFormed(term))
    return term;
  throw invalid(
    `the analyzer turned ${quote(token)} into no well-formed string of at most ${MAX_TOKEN_LENGTH} characters without U+0000`,
  );
}

/** The distinct tokens of a buffer of documents, each analyzed once. An entry is one spelling in one field. */
export class Vocabulary {
  /** For each entry: its term, or the bytes of a keyword, number or date. */
  readonly terms = new KeyList();
  /** For each entry, where the analyzer stems: its word before stemming. */
  readonly words: KeyList | undefined;
  /** For each entry, its field. */
  fields = new Uint16Array(1024);
  /** For each entry, its `EntryKind`. */
  kinds = new Uint8Array(1024);
  /** The entries whose spelling is not their word. */
  readonly spellings = new Map<number, string>();
  private readonly longTokens = new LongTokenTable();
  private readonly shortTokens = new ShortTokenTable();
  /** Whether `shortTokens` has been given the text at hand. */
  private hasText = false;
  private dropsTokens = false;
  private readonly stems = new Map<string, string>();

  constructor(private readonly analyzer: Analyzer) {
    this.words = analyzer.stem && new KeyList();
  }

  get count(): number {
    return this.terms.count;
  }

  get byteSize(): number {
    const keys = this.terms.byteSize + (this.words?.byteSize ?? 0);
    const maps = this.spellings.size + this.stems.size;
    return (
      this.longTokens.byteSize +
      this.shortTokens.byteSize +
      2 * keys +
      ENTRY_OVERHEAD * this.count +
      MAP_ENTRY_OVERHEAD * maps
    );
  }

  /** Must come before the tokens of another text. */
  forgetText(): void {
    this.hasText = false;
  }

  /** The entry for a token. */
  token(field: number, text: string, start: number, end: number): number {
    const length = end - start;
    const isShort = length > 0 && length <= MAX_SHORT_TOKEN && start >= 0 && end <= text.length;
    if (!this.hasText) this.shortTokens.setText(text);
    this.hasText = true;
    const entry = isShort ? this.shortTokens.find(field, start, length) : NOT_SHORT;
    if (entry >= 0) return entry;
    return entry === ABSENT
      ? this.addShortToken(field, text.slice(start, end))
      : this.longToken(field, text, start, end);
  }

  /** A new entry for a token, which the caller must remember: `token` does not find it, and may make a second. */
  addToken(field: number, token: string): number {
    if (token.length > MAX_TOKEN_LENGTH)
      throw overLimit(`the token ${quote(token)} exceeds ${MAX_TOKEN_LENGTH} characters`);
    const word = checkTerm(this.analyzer.normalize(token), token);
    const term = this.words && word !== '' ? this.stemOf(word, token) : word;
    const spelling = word === token ? word : spellingOf(token);
    this.terms.data.utf8(term);
    this.words?.data.utf8(word);
    const entry = this.addEntry(field);
    if (this.analyzer.variants && isVaried(token)) this.kinds[entry] = EntryKind.Varied;
    if (word === '') this.dropsTokens = true;
    else if (spelling !== word) this.spellings.set(entry, detached(spelling));
    return entry;
  }

  /** Whether an entry's token was normalized to nothing. */
  isDropped(entry: number): boolean {
    return this.dropsTokens && this.terms.lengthOf(entry) === 0;
  }

  /** The entry for a variant, or `DROPPED`. All spellings of one term share it. */
  variant(field: number, spelling: string): number {
    const { longTokens } = this;
    const [bySpelling, byTerm] = [field + 3 * MAX_BUFFERED_FIELDS, field + 4 * MAX_BUFFERED_FIELDS];
    let entry = longTokens.find(bySpelling, spelling, 0, spelling.length);
    if (entry !== ABSENT) return entry;
    const word = checkTerm(this.analyzer.normalize(spelling), spelling);
    if (word === '') return DROPPED;
    const term = this.words ? this.stemOf(word, spelling) : word;
    entry = longTokens.find(byTerm, term, 0, term.length);
    if (entry === ABSENT) {
      this.terms.data.utf8(term);
      entry = this.addEntry(field);
      this.kinds[entry] = EntryKind.Variant;
      longTokens.add(byTerm, term, entry);
    }
    // `add` takes the slot of the last `find`.
    longTokens.find(bySpelling, spelling, 0, spelling.length);
    longTokens.add(bySpelling, spelling, entry);
    return entry;
  }

  /** The entry for a keyword, or for a number or time in decimal. */
  value(field: number, type: FieldType, value: string): number {
    // A refused document leaves its entries behind, and its field's number may pass to a field of another type.
    const typedField = field + (type === 'keyword' ? 1 : 2) * MAX_BUFFERED_FIELDS;
    let entry = this.longTokens.find(typedField, value, 0, value.length);
    if (entry === ABSENT) {
      if (type === 'keyword') this.terms.data.utf8(value);
      else this.terms.data.raw(encodeNumber(Number(value)));
      entry = this.addEntry(field);
      this.longTokens.add(typedField, value, entry);
    }
    return entry;
  }

  private addShortToken(field: number, token: string): number {
    const entry = this.addToken(field, token);
    this.shortTokens.add(token.length, entry);
    return entry;
  }

  private longToken(field: number, text: string, start: number, end: number): number {
    let entry = this.longTokens.find(field, text, start, end);
    if (entry !== ABSENT) return entry;
    const token = text.slice(start, end);
    entry = this.addToken(field, token);
    this.longTokens.add(field, token, entry);
    return entry;
  }

  private stemOf(word: string, token: string): string {
    let stem = this.stems.get(word);
    if (stem === undefined) {
      const kept = detached(word);
      stem = checkTerm(this.analyzer.stem!(kept), token) || kept;
      this.stems.set(kept, stem);
    }
    return stem;
  }

  private addEntry(field: number): number {
    const entry = this.terms.count;
    this.terms.end();
    this.words?.end();
    if (entry === this.fields.length) {
      this.fields = grown(this.fields, entry + 1);
      this.kinds = grown(this.kinds, entry + 1);
    }
    this.fields[entry] = field;
    return entry;
  }
}
