/** The public names. Each is a promise: one may be added here, and none removed. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { REPOSITORY } from '../support/bundles.js';

const READER = {
  values: 'MemoryDirectory TermstoneError createAnalyzer openIndex snippetToHtml',
  types: `Analyzer BareHit ByteSource CompleteOptions Completion Directory ErrorCode Explanation FacetEntry FacetOptions
    Facets Field FieldType FieldValue Filter Group GroupBy Hit Language Metadata OpenOptions Query QueryBudget
    QueryOptions SearchIndex SearchOptions SearchResult Snippet SortKey StoredDocument TokenSink`,
};

const FULL = {
  values: `${READER.values} copyIndex createIndex openWriter verifyIndex`,
  types: `${READER.types} CommitOptions CommitResult CopyOptions CopyResult CreateOptions FieldSpec IndexWriter
    InputDocument Sink VerifyReport WritableDirectory WriterOptions
    DocumentsOptions Index IndexReport IndexSegment Posting TermEntry TermInfo TermLookup TermRange`,
};

const SITE_CLIENT = {
  values: 'TermstoneError openSite',
  types: 'ErrorCode FilterCount Mark OpenSite Site SiteOptions SiteResult SiteResults SiteSearchOptions SiteSection',
};

const ENTRIES = {
  'src/node/index.ts': FULL,
  'src/browser/index.ts': FULL,
  'src/node/reader.ts': { ...READER, types: `${READER.types} LanguageRules` },
  'src/browser/reader.ts': { ...READER, types: `${READER.types} LanguageRules` },
  'src/site/node.ts': {
    values: `${SITE_CLIENT.values} buildSite`,
    types: `${SITE_CLIENT.types} BuildSiteOptions SiteProgress SiteReport`,
  },
  'src/site/client/browser.ts': SITE_CLIENT,
  'src/node/sstable.ts': {
    values: `LazyFileSlice SSTableReader SSTableWriter TermstoneError bytesCodec decodeKey encodeKey mergeTables
      termInfoCodec u64Codec uintCodec`,
    types: `ByteSource Codec ErrorCode ExternalTermInfo InlineTermInfo Key KeyPart KeyRange SSTableReaderOptions
      SSTableWriterOptions Sink TableEntry TableIterator TableStats TermInfo`,
  },
  'src/ingest/index.ts': {
    values: 'ingest readDocuments',
    types: 'IngestDocument IngestOptions IngestReport',
  },
};

const MEMBERS = {
  Index: `close columns complete count docCount documents fields get inspect lookup lookupBatch metadata refresh search segments
    terms traffic`,
  SearchIndex: 'close columns complete count docCount fields get metadata refresh search traffic',
  IndexWriter: 'add close commit defineFields delete deleteWhere fields merge metadata rollback update',
  Site: 'close filters language languages search sorts',
  SiteOptions: 'baseUrl language',
  SiteSearchOptions: 'filters limit offset sections signal sort',
  SiteResults: 'corrected filters results total words',
  SiteResult: 'bestUrl filters meta sections snippet snippetMarks title titleMarks url',
  SiteSection: 'snippet snippetMarks title titleMarks url',
  BuildSiteOptions: 'base exclude inject language onProgress out signal',
  SiteReport: 'base bytes files html injected languages out pages sections skipped',
  SearchOptions: `after asYouType boostBy budget explain facets fields filter forgiving groupBy limit load maxExpansions
    offset operator plain signal snippet sort synonyms total`,
  SearchResult: 'capped corrected facets groups hits next total',
  Field: 'boost exact html lenient store type',
  SSTableReader:
    'close firstKey get getBatch iterator lastKey metadata prefetchRange prefix preloadAll range stats verify',
  SSTableWriter: 'abort add delete finish',
  LazyFileSlice: 'close length name read slice',
};

const words = (text) => text.split(/\s+/).sort();
const docs = readdirSync(join(REPOSITORY, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => readFileSync(join(REPOSITORY, 'docs', name), 'utf8'))
  .join();
const declarationOf = (entry) => join(REPOSITORY, entry.replace('src', 'dist/types').replace(/ts$/, 'd.ts'));
const program = ts.createProgram(Object.keys(ENTRIES).map(declarationOf), {
  module: ts.ModuleKind.NodeNext,
  types: [],
});
const checker = program.getTypeChecker();
const declared = (entry) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(declarationOf(entry))));

describe.each(Object.entries(ENTRIES))('%s', (entry, { values, types }) => {
  test('exports these values and types, and no others', async () => {
    expect(Object.keys(await import(join(REPOSITORY, entry))).sort()).toEqual(words(values));
    expect(
      declared(entry)
        .map(({ name }) => name)
        .sort(),
    ).toEqual(words(`${values} ${types}`));
  });

  test('has each of them in the docs', () => {
    expect(words(`${values} ${types}`).filter((name) => !new RegExp(`[\`# ]${name}[\`(<.\n]`).test(docs))).toEqual([]);
  });
});

test.each(Object.entries(MEMBERS))('%s has these members', (name, members) => {
  const symbol = Object.keys(ENTRIES)
    .flatMap(declared)
    .find((each) => each.name === name);
  const isPublic = ({ valueDeclaration }) =>
    !(ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.Private);
  const properties = checker.getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol)).filter(isPublic);
  // Those whose keys are symbols have no name to pin. test/disposal.test.ts calls them.
  const named = properties.filter(({ valueDeclaration }) => !ts.isComputedPropertyName(valueDeclaration.name));
  expect(named.map((each) => each.name).sort()).toEqual(words(members));
});

test('the package has these entry points', () => {
  const { exports, bin } = JSON.parse(readFileSync(join(REPOSITORY, 'package.json'), 'utf8'));
  expect([...Object.keys(exports), ...Object.keys(bin)]).toEqual([
    '.',
    './sstable',
    './browser',
    './ingest',
    './reader',
    './site',
    './languages/*',
    './inverter-thread',
    './page/*',
    './package.json',
    'termstone',
  ]);
});
