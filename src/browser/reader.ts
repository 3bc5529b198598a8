/** `termstone/reader` for browsers and workers. It loads nothing, so any bundler makes one file of it. */
import { usePlatform } from '../platform.js';
import { inflate } from './fflate.js';

usePlatform({ compression: { inflate } });

export type { LanguageRules } from '../analysis/stemming.js';
export { openSearchIndex as openIndex } from '../index/read/search-index.js';
export * from '../index/searching.js';
