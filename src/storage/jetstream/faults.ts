import { MalformedData, NewerFormat } from '../codec/format.ts';

// The messages of both complete the sentence "The dataset is not served here, because ...".

/** This process can never apply the next record of the log, or the snapshot that stands for it. */
export class UnappliableRecord extends Error {}

/** The stream does not continue what has been applied here. It may come right, as when a snapshot appears. */
export class Discontinuity extends Error {}

/** Why the bytes of `subject` could not be decoded, or null if the error is not about them. */
export function whyUnreadable(subject: string, error: unknown): string | null {
  if (error instanceof NewerFormat) return `${subject} is from a newer release: ${error.message}. Upgrade this node`;
  return error instanceof MalformedData ? `${subject} is damaged: ${error.message}` : null;
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
