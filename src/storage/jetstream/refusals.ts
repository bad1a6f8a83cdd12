// What NATS's errors mean, and what a writer is told of them.
import { JetStreamApiError } from '@nats-io/jetstream';
import { PermissionViolationError } from '@nats-io/transport-node';
import { Refusal } from '../../base/errors.ts';
import { reasonOf } from './faults.ts';

/** NATS's own error codes. */
const CODE = {
  accountFull: 10002,
  noPeers: 10005,
  serverFull: 10023,
  consumerLimit: 10026,
  streamLimit: 10027,
  notEnabledForAccount: 10039,
  noRoomToReserve: 10047,
  messageTooLarge: 10054,
  subjectsOverlap: 10065,
  notClustered: 10074,
  sealed: 10109,
  maxBytesRequired: 10113,
  noLimitsForReplicas: 10120,
  maxBytesTooLarge: 10122,
} as const;

/** The account's quotas. Like a full disk, they are answered with 507. */
const QUOTA_ADVICE = new Map<number, string>([
  [
    CODE.streamLimit,
    "Raise the account's max_streams: each name takes a stream, even after a drop, and the snapshots take one",
  ],
  [CODE.maxBytesRequired, 'Start the node with --nats-max-bytes'],
  [CODE.maxBytesTooLarge, 'Start the node with a smaller --nats-max-bytes or --nats-bucket-max-bytes'],
]);

const SETUP_ADVICE = new Map<number, string>([
  [CODE.consumerLimit, "Raise the account's max_consumers: each node that holds a dataset takes one"],
  [CODE.notEnabledForAccount, 'Enable JetStream for the account'],
  [CODE.messageTooLarge, "Remove the stream's max_msg_size"],
  [CODE.subjectsOverlap, 'Take the subjects rankline.> away from the other stream'],
  [CODE.notClustered, 'Start the node with --nats-replicas 1'],
  [CODE.sealed, 'Restore the stream from a backup'],
  [CODE.noLimitsForReplicas, 'Start the node with a --nats-replicas that the account has limits for'],
]);

export function notApplied(reason: string): Refusal {
  return new Refusal('unavailable', `The write was not applied: ${reason}. It is safe to send it again.`);
}

export function outcomeUnknown(reason: string): Refusal {
  return new Refusal(
    'unavailable',
    `The outcome of the write is unknown: ${reason}. It may have been applied, or may yet be; ` +
      'sending it again is safe only with the same Idempotency-Key or If-Match.',
  );
}

export function noRoom(reason: string): Refusal {
  return new Refusal('out_of_space', `NATS has no room for the write (${reason}).`);
}

export function isServerFull(error: unknown): boolean {
  return hasCode(error, 'serverFull') || says(error, /no space left on device/);
}

export function isStreamFull(error: unknown): boolean {
  return says(error, /^maximum (bytes|messages) exceeded/);
}

/** A server, the account or the stream. */
export function isFull(error: unknown): boolean {
  const code = codeOf(error);
  if (code === CODE.noPeers) return says(error, /insufficient storage/);
  return code === CODE.accountFull || code === CODE.noRoomToReserve || isServerFull(error) || isStreamFull(error);
}

export function hasCode(error: unknown, name: keyof typeof CODE): boolean {
  return codeOf(error) === CODE[name];
}

/** The cause and the cure of an error that only an operator can end, or null. Has no full stop. */
export function whyForbidden(error: unknown): string | null {
  const code = codeOf(error);
  const isDenied = error instanceof Error && error.cause instanceof PermissionViolationError;
  const advice = isDenied ? 'Give the NATS user that permission' : (QUOTA_ADVICE.get(code) ?? SETUP_ADVICE.get(code));
  return advice === undefined ? null : `NATS refuses (${reasonOf(error)}). ${advice}`;
}

/** What ended a request for which `isLasting` holds. Has no full stop. */
export function whyRefused(error: unknown): string {
  return whyForbidden(error) ?? `NATS has no room (${reasonOf(error)})`;
}

/** The answer to a write that NATS turned down and would turn down again, or null if trying again may help. */
export function lastingRefusal(error: unknown): Refusal | null {
  if (isFull(error)) return noRoom(reasonOf(error));
  const why = whyForbidden(error);
  if (why === null) return null;
  const code = QUOTA_ADVICE.has(codeOf(error)) ? 'out_of_space' : 'unavailable';
  return new Refusal(code, `The write was not applied: ${why}.`);
}

export function isLasting(error: unknown): boolean {
  return isFull(error) || whyForbidden(error) !== null;
}

function codeOf(error: unknown): number {
  return error instanceof JetStreamApiError ? error.code : 0;
}

function says(error: unknown, pattern: RegExp): boolean {
  return error instanceof JetStreamApiError && pattern.test(error.message);
}
