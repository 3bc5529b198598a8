/** `termstone/reader` for Node. It is a bundle of its own, so its platform is not that of the other entries. */
import { usePlatform } from '../platform.js';
import { folderOf } from './paths.js';
import { ReadOnlyFolder } from './read-only-folder.js';
import { inflate } from './zlib.js';

usePlatform({ compression: { inflate }, openFolder: (location) => new ReadOnlyFolder(folderOf(location)) });

export type { LanguageRules } from '../analysis/stemming.js';
export { openSearchIndex as openIndex } from '../index/read/search-index.js';
export * from '../index/searching.js';
