/** The public names of `termstone` for reading an index, beyond searching it. */
export type { TermInfo } from '../postings/term-info.js';
export type { Posting, TermEntry, TermRange } from '../search/lookup.js';
export type { DocumentsOptions } from './read/documents.js';
export type { IndexReport } from './read/inspect.js';
export { openIndex, type Index, type IndexSegment, type TermLookup } from './read/reader.js';
export * from './searching.js';
