import type { Steps } from '../../base/steps.ts';
import type { Batch } from '../../tree/leaves/chunk.ts';
import type { Change, Command, Conditions, Expectation, Insert } from '../../writes/command.ts';
import {
  readChosenRows,
  readExpected,
  readInsertOptions,
  readRedefine,
  readRowChange,
  readValues,
  writeChosenRows,
  writeExpected,
  writeInsertOptions,
  writeRedefine,
  writeRowChange,
  writeValues,
} from './change-parts.ts';
import { FieldReader } from './field-reader.ts';
import { FieldWriter } from './field-writer.ts';
import { checkVersion, NEWEST_ENCODING } from './format.ts';
import { formatOfCommand } from './oldest-format.ts';
import { readAnyTexts, readDefinition, readVector, writeAnyTexts, writeDefinition, writeVector } from './parts.ts';
import { COMMAND_FIELDS } from './tagged-fields.ts';

// The order of every list of codes is part of the format.
const KINDS = [
  'create',
  'drop',
  'insert',
  'patch',
  'deleteSelection',
  'deleteId',
  'patchSelection',
  'deleteIds',
  'redefine',
] as const;
const MATCHES = [null, 'any', 'listed'] as const;
const TIES = ['last', 'first'] as const;
const CONFLICT_RULES = ['error', 'replace', 'ignore', 'update'] as const;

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
    writeChange(command, format);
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
  const command = Object.assign(
    readConditions(input),
    format >= 3 && COMMAND_FIELDS.read(input),
    readChange(input, format),
  );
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

function writeChange(change: Change, format: number): void {
  out.choice(KINDS, change.kind);
  if (change.kind === 'create') writeDefinition(out, change.definition);
  else if (change.kind === 'redefine') writeRedefine(out, change);
  else if (change.kind === 'insert') writeInsert(change, format);
  else if (change.kind === 'deleteSelection' || change.kind === 'patchSelection') {
    writeChosenRows(out, change, format);
    if (change.kind === 'patchSelection') writeRowChange(out, change);
  } else if (change.kind === 'deleteIds') {
    out.count(change.target);
    writeBatch(change.ids);
    out.flag(change.returning);
  } else if (change.kind !== 'drop') {
    out.count(change.target);
    writeValues(out, change.id);
    if (change.kind === 'patch') writeRowChange(out, change);
    else out.flag(change.returning);
    if (format >= 2) writeExpected(out, change.expected);
  }
}

function readChange(input: FieldReader, format: number): Change {
  const kind = input.choice(KINDS);
  const expected = (): Expectation[] | undefined => (format < 2 ? undefined : readExpected(input));
  switch (kind) {
    case 'create':
      return { kind, definition: readDefinition(input) };
    case 'redefine':
      return readRedefine(input);
    case 'drop':
      return { kind };
    case 'insert':
      return readInsert(input, format);
    case 'patch':
      return { kind, target: input.count(), id: readValues(input), ...readRowChange(input), expected: expected() };
    case 'patchSelection':
      return { kind, ...readChosenRows(input, format), ...readRowChange(input) };
    case 'deleteSelection':
      return { kind, ...readChosenRows(input, format) };
    case 'deleteId':
      return { kind, target: input.count(), id: readValues(input), returning: input.flag(), expected: expected() };
    case 'deleteIds':
      return { kind, target: input.count(), ids: readBatch(input), returning: input.flag() };
  }
}

function writeInsert(insert: Insert, format: number): void {
  const { target } = insert;
  out.flag(typeof target !== 'number');
  if (typeof target === 'number') out.count(target);
  else writeDefinition(out, target);
  out.flag(insert.replaceAll);
  out.choice(TIES, insert.ties);
  out.choice(CONFLICT_RULES, insert.onConflict);
  out.flag(insert.wantsPositions);
  writeAnyTexts(out, insert.warnings);
  writeBatch(insert.rows);
  if (format >= 2) writeInsertOptions(out, insert);
}

function readInsert(input: FieldReader, format: number): Insert {
  const insert: Insert = {
    kind: 'insert',
    target: input.flag() ? readDefinition(input) : input.count(),
    replaceAll: input.flag(),
    ties: input.choice(TIES),
    onConflict: input.choice(CONFLICT_RULES),
    wantsPositions: input.flag(),
    warnings: readAnyTexts(input),
    rows: readBatch(input),
    returning: false,
  };
  return format < 2 ? insert : { ...insert, ...readInsertOptions(input, insert.onConflict === 'update') };
}

function writeBatch({ vectors, count }: Batch): void {
  out.count(count);
  out.list(vectors, (vector) => writeVector(out, vector, count));
}

function readBatch(input: FieldReader): Batch {
  const count = input.count();
  return { vectors: input.list(() => readVector(input, count)), count };
}
