import type { Steps } from '../../base/steps.ts';
import type { Change, Command, Conditions } from '../../writes/command.ts';
import { changeCodecs } from './change-codecs.ts';
import type { Codec } from './codec.ts';
import { FieldReader } from './field-reader.ts';
import { FieldWriter } from './field-writer.ts';
import { checkVersion, NEWEST_ENCODING } from './format.ts';
import { formatOfCommand } from './oldest-format.ts';
import { COMMAND_FIELDS } from './tagged-fields.ts';

/** By format, from 1. */
const CHANGES = Array.from({ length: NEWEST_ENCODING }, (_, index) => changeCodecs(index + 1));
// The order of every list of codes is part of the format.
const KINDS = Object.keys(CHANGES[0]) as Change['kind'][];
const MATCHES = [null, 'any', 'listed'] as const;

const out = new FieldWriter();

/** The command's bytes, in pieces of any size. Large pieces are views of its vectors, not copies. */
export function encodeCommand(command: Command): Uint8Array[] {
  return written(command).take();
}

/** Adds a record of the log to `records`: the command's size, which it returns, and its bytes. */
export function writeRecord(records: FieldWriter, command: Command): number {
  return records.counted(written(command));
}

function written(command: Command): FieldWriter {
  try {
    const format = formatOfCommand(command);
    out.byte(format);
    writeConditions(command);
    if (format >= 3) COMMAND_FIELDS.write(out, command);
    out.choice(KINDS, command.kind);
    (CHANGES[format - 1][command.kind] as Codec<object>).write(out, command);
  } catch (error) {
    // The next command must not begin with the remains of this one.
    out.take();
    throw error;
  }
  return out;
}

/**
 * Reads a command from its bytes, however they are cut. The result shares no memory with them.
 * Throws `NewerFormat` or `MalformedData`. There is no checksum here: whatever carries the bytes has one.
 */
export function* decodeCommand(pieces: readonly Uint8Array[]): Steps<Command> {
  const input = new FieldReader(pieces);
  const format = readFormat(input);
  const head = Object.assign(readConditions(input), format >= 3 && COMMAND_FIELDS.read(input));
  const kind = input.choice(KINDS);
  const command = Object.assign(head, { kind }, CHANGES[format - 1][kind].read(input)) as Command;
  yield* input.end();
  return command;
}

/** The name that an encoded command is for, without decoding the rest. */
export function datasetOf(pieces: readonly Uint8Array[]): string {
  const input = new FieldReader(pieces);
  readFormat(input);
  return input.text();
}

function readFormat(input: FieldReader): number {
  const format = input.byte();
  checkVersion(format, NEWEST_ENCODING);
  return format;
}

function writeConditions({ dataset, ifMatch, idempotency }: Conditions): void {
  out.text(dataset);
  if (ifMatch === null || ifMatch === 'any') {
    out.choice(MATCHES, ifMatch);
  } else {
    out.choice(MATCHES, 'listed');
    out.list(ifMatch, (version) => out.float(version));
  }
  out.flag(idempotency !== null);
  if (idempotency === null) return;
  out.text(idempotency.key);
  out.text(idempotency.fingerprint);
}

function readConditions(input: FieldReader): Conditions {
  const dataset = input.text();
  const match = input.choice(MATCHES);
  const ifMatch = match === 'listed' ? input.list(() => input.float()) : match;
  return { dataset, ifMatch, idempotency: input.flag() ? { key: input.text(), fingerprint: input.text() } : null };
}
