/** From an error to a message and an exit status. */
import { constants } from 'node:os';
import { CommanderError } from 'commander';
import { hasCode, messageOf, TermstoneError } from '../errors.js';
import { Interrupted } from './interrupt.js';
import { printAside, printError } from './terminal/output.js';
import { escaped } from './terminal/text.js';

export const FAILED = 1;
const WRONG_CALL = 2;
/** A shell reports a process that a signal ended as this plus the signal's number. */
const SIGNALLED = 128;

/** The call is wrong, whatever the files hold. */
export class UsageError extends Error {}

/** The command could not do its work, for a reason that the library does not know of. */
export class CommandError extends Error {}

/** Runs a step whose only input is the call, so that a refusal of its input means a wrong call. */
export async function blamingCall<T>(step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    throw hasCode(error, 'INVALID_INPUT') ? new UsageError(error.message) : error;
  }
}

/** Node's own refusal of a location, such as a file: URL that names a host. */
function isBadUrl(error: unknown): boolean {
  return error instanceof TypeError && 'code' in error && /^ERR_INVALID_(FILE_)?URL/.test(String(error.code));
}

/** A message that ends by naming an option of the library, with the flag for that option in its place. */
function withFlags(message: string): string {
  return message
    .replace(/as a keyword, or as \{ type: 'text', exact: true \}$/, 'with --field NAME:exact, or --field NAME:keyword')
    .replace(/raise budget\.work$/, 'raise the limit with --budget work=STEPS')
    .replace(/raise budget\.memory$/, 'raise the limit with --budget memory=SIZE');
}

/** Tells the user, and returns the exit status. Only a fault in termstone itself shows a stack trace. */
export function reportFailure(error: unknown): number {
  // Commander has already printed its message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_CALL;
  printError(withFlags(messageOf(error)));
  if (error instanceof Interrupted) return SIGNALLED + constants.signals[error.signal];
  if (error instanceof UsageError || isBadUrl(error)) return WRONG_CALL;
  const isExpected = error instanceof TermstoneError || error instanceof CommandError;
  if (!isExpected && error instanceof Error) printAside((error.stack ?? '').split('\n').slice(1).map(escaped));
  return FAILED;
}
