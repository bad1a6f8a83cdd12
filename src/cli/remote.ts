// What the commands that go through the client have in common.
import { quote } from '../base/errors.ts';
import { visible } from '../base/visible.ts';
import { type ErrorCode, RanklineError } from '../client/error.ts';
import type { ClientOptions } from '../client/transport.ts';
import { Failure, UsageError } from './command.ts';
import { inFlagTerms } from './flag-terms.ts';
import { LOCAL_URL, targetOf } from './target.ts';

export const URL_HELP = `The server (RANKLINE_URL, or else ${LOCAL_URL})`;

export const EPOCHS = ['s', 'ms', 'us', 'ns'] as const;

const CHECK_SERVER = 'Check that rankline serve is running, and that --url or RANKLINE_URL names it.';

const ADVICE: Partial<Record<ErrorCode, string>> = {
  connection_failed: CHECK_SERVER,
  timeout: CHECK_SERVER,
  unexpected_answer: CHECK_SERVER,
  route_not_found: CHECK_SERVER,
  unauthorized: 'Set RANKLINE_TOKEN to a token of this server.',
  dataset_not_found: 'rankline list shows those there are.',
  unavailable: 'Try again in a moment.',
};

export function clientOptions(url: string | undefined): ClientOptions {
  // Someone is waiting, and most often the server is simply not running.
  return { ...targetOf(url, process.env, LOCAL_URL), retries: 2 };
}

export function checkDatasetName(name: string): void {
  if (!/^[A-Za-z0-9]/.test(name)) throw new UsageError('NAME must start with a letter or digit.');
}

/** Column names from a flag that is repeated or lists them with commas. `\,` is a comma within a name. */
export function namesOf(given: readonly string[] | undefined): string[] | undefined {
  return given?.flatMap((text) => text.split(/(?<!\\),/)).map((name) => name.replaceAll('\\,', ','));
}

/** `COLUMN:TYPE`, where only the name can have a colon in it. */
export function splitType(flag: string, entry: string): { name: string; type: string } {
  const colon = entry.lastIndexOf(':');
  if (colon < 0) throw new UsageError(`--${flag} takes a column and its type, as 'price:decimal(10,2)'.`);
  return { name: entry.slice(0, colon), type: entry.slice(colon + 1) };
}

export function numberOf(flag: string, given: string | undefined, pattern: RegExp, takes: string): number | undefined {
  if (given === undefined) return undefined;
  if (!pattern.test(given)) throw new UsageError(`--${flag} takes ${takes}.`);
  return Number(given);
}

export function versionOf(given: string | undefined): number | undefined {
  return numberOf('if-version', given, /^\d{1,15}$/, 'a version, as rankline list shows it');
}

export function choiceOf<Choice extends string>(
  flag: string,
  given: string | undefined,
  choices: readonly Choice[],
): Choice | undefined {
  const choice = choices.find((each) => each === given);
  if (given === choice) return choice;
  throw new UsageError(`--${flag} is ${JSON.stringify(given)}; it takes ${choices.join(' or ')}.`);
}

function placeOf({ message, line, row, column }: RanklineError): string {
  if (line !== undefined) return message.startsWith(`Line ${line} `) ? '' : `Line ${line}: `;
  if (row === undefined) return '';
  const unnamed = column === undefined || message.includes(quote(column)) ? '' : `, column ${visible(quote(column))}`;
  return `Row ${row}, counting from 0${unnamed}: `;
}

/** A failed call as a one-line failure. Any other error is returned as it is. */
export function failureOf(error: unknown, advice?: string): unknown {
  if (!(error instanceof RanklineError)) return error;
  const remedy = advice ?? ADVICE[error.code];
  return new Failure(`${placeOf(error)}${inFlagTerms(error.message)}${remedy === undefined ? '' : ` ${remedy}`}`);
}

/** Whether the server answered that it wrote nothing. */
export function isRefusal(error: unknown): error is RanklineError {
  return error instanceof RanklineError && ((error.status ?? 500) < 500 || error.code === 'out_of_space');
}

/** As `failureOf`, with `doubt` added if the write may have been applied all the same. */
export function writeFailureOf(error: unknown, doubt: string): unknown {
  return failureOf(error, isRefusal(error) ? undefined : doubt);
}
