/** The flags of `termstone site`. */
import type { Command } from 'commander';
import { defineCommand, lazily } from './command.js';
import { repeated, wholeNumber } from './values.js';

export function defineSite(program: Command): void {
  defineCommand(program, 'site', {
    summary: 'add search to a built static site',
    details: 'It writes the index, the search box and a search page into one folder, and prints the lines to paste.',
    examples: ['public', 'public --inject --serve', "_site --exclude 'drafts/**' --base /docs/"],
  })
    .argument('<folder>', 'the built site')
    .option('-o, --out <folder>', 'where to write (default: <folder>/termstone)')
    .option('--language <code>', 'index all pages as this language (default: each by its <html lang>)')
    .option('--exclude <glob>', 'leave these pages or folders out; may be repeated', repeated(String))
    .option('--base <path>', "the site's path on its host (default: from its canonical URLs, or /)")
    .option('--inject', 'add the search box to each page that lacks it')
    .option('--serve', 'then preview the site, until Ctrl-C')
    .option('--port <n>', 'for --serve; 0 takes any free port', wholeNumber(0, 65_535))
    .option('-q, --quiet', 'show no progress')
    .action(lazily(() => import('../commands/site.js')));
}
