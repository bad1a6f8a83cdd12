import type { Definition } from '../../dataset/definition.ts';
import type { Chunk } from '../../tree/leaves/chunk.ts';
import type { Leaf } from '../../tree/leaves/leaf.ts';
import type { LooseRows, Outcome } from '../../writes/command.ts';
import type { AnswerPart, Receipt } from '../../writes/receipts.ts';
import { WIDE_TEXTS } from './codec.ts';
import type { FieldReader } from './field-reader.ts';
import type { FieldWriter } from './field-writer.ts';
import { MalformedData } from './format.ts';
import { readChunk, rowSections } from './row-sections.ts';
import { PIECE_BYTES, type Section } from './sections.ts';

// A receipt is a section for its head, then sections of its positions, and then of its rows.

// The order is part of the format.
const KINDS = ['defined', 'dropped', 'inserted', 'patched', 'deleted', 'insertedWithRows', 'updated'] as const;
const POSITIONS_PER_SECTION = PIECE_BYTES / 8;
const NO_POSITIONS = new Float64Array(0);

/** A receipt whose outcome's positions and rows are left out. */
export interface ReceiptHead extends Receipt {
  /** How many of them there are. */
  readonly length: number;
}

export function headOf({ key, fingerprint, outcome }: Receipt, parts = partsOf(outcome)): ReceiptHead {
  return { key, fingerprint, outcome, length: parts.reduce((sum, part) => sum + part.length, 0) };
}

export function partsOf(outcome: Outcome): readonly AnswerPart[] {
  const leaves = rowsOf(outcome)?.leaves ?? [];
  const positions = outcome.kind === 'inserted' ? outcome.positions : null;
  if (positions === null || positions.length === 0) return leaves;
  if (positions.length <= POSITIONS_PER_SECTION) return [positions, ...leaves];
  const sections = Array.from({ length: Math.ceil(positions.length / POSITIONS_PER_SECTION) }, (_, index) =>
    positions.subarray(index * POSITIONS_PER_SECTION, (index + 1) * POSITIONS_PER_SECTION),
  );
  return [...sections, ...leaves];
}

export function withParts(head: ReceiptHead, parts: readonly AnswerPart[]): Outcome {
  const { outcome } = head;
  if (outcome.kind === 'defined' || outcome.kind === 'dropped') return outcome;
  const leaves = parts.filter((part): part is Leaf => !(part instanceof Float64Array));
  const whole = outcome.rows === null ? outcome : { ...outcome, rows: { ...outcome.rows, leaves } };
  if (whole.kind !== 'inserted' || whole.positions === null) return whole;
  const positions = new Float64Array(head.length - rowCountOf(head));
  let at = 0;
  for (const part of parts.slice(0, parts.length - leaves.length) as Float64Array[]) {
    positions.set(part, at);
    at += part.length;
  }
  return { ...whole, positions };
}

export function definitionOf(outcome: Outcome): Definition | null {
  return outcome.kind === 'defined' ? outcome.definition : (rowsOf(outcome)?.definition ?? null);
}

function rowsOf(outcome: Outcome): LooseRows | null {
  return 'rows' in outcome ? outcome.rows : null;
}

/** An insert that has both has a row for each position. */
function rowCountOf({ outcome, length }: ReceiptHead): number {
  if (rowsOf(outcome) === null) return 0;
  return outcome.kind === 'inserted' && outcome.positions !== null ? length / 2 : length;
}

/** Thousands of receipts share a definition, so `refer` writes what stands for it. */
export function writeHead(out: FieldWriter, head: ReceiptHead, refer: (definition: Definition) => void): void {
  const { outcome } = head;
  const writeRows = ({ definition, reverse }: LooseRows): void => {
    refer(definition);
    out.flag(reverse);
    out.count(rowCountOf(head));
  };
  out.text(head.key);
  out.text(head.fingerprint);
  out.count(outcome.version);
  out.choice(KINDS, outcome.kind === 'inserted' && outcome.rows !== null ? 'insertedWithRows' : outcome.kind);
  if (outcome.kind === 'defined') {
    refer(outcome.definition);
    out.flag(outcome.created);
    out.count(outcome.count);
  } else if (outcome.kind === 'inserted') {
    for (const count of [outcome.inserted, outcome.replaced, outcome.ignored]) out.count(count);
    WIDE_TEXTS.write(out, outcome.warnings);
    out.flag(outcome.positions !== null);
    if (outcome.positions !== null) out.count(head.length - rowCountOf(head));
    if (outcome.rows !== null) writeRows(outcome.rows);
  } else if (outcome.kind === 'patched') {
    out.count(outcome.position);
    writeRows(outcome.rows);
  } else if (outcome.kind !== 'dropped') {
    out.count(outcome.kind === 'deleted' ? outcome.deleted : outcome.updated);
    out.flag(outcome.rows !== null);
    if (outcome.rows !== null) writeRows(outcome.rows);
  }
}

export function readHead(input: FieldReader, referred: () => Definition): ReceiptHead {
  const [key, fingerprint, version, kind] = [input.text(), input.text(), input.count(), input.choice(KINDS)];
  let length = 0;
  const readRows = (): LooseRows => {
    const rows = { definition: referred(), reverse: input.flag(), leaves: [] };
    length += input.count();
    return rows;
  };
  const readOutcome = (): Outcome => {
    switch (kind) {
      case 'dropped':
        return { kind, version };
      case 'defined':
        return { kind, version, definition: referred(), created: input.flag(), count: input.count() };
      case 'inserted':
      case 'insertedWithRows': {
        const counts = { inserted: input.count(), replaced: input.count(), ignored: input.count() };
        const warnings = WIDE_TEXTS.read(input);
        const hasPositions = input.flag();
        if (hasPositions) length = input.count();
        const rows = kind === 'inserted' ? null : readRows();
        return { kind: 'inserted', version, ...counts, warnings, positions: hasPositions ? NO_POSITIONS : null, rows };
      }
      case 'patched':
        return { kind, version, position: input.count(), rows: readRows() };
      case 'updated':
        return { kind, version, updated: input.count(), rows: input.flag() ? readRows() : null };
      case 'deleted':
        return { kind, version, deleted: input.count(), rows: input.flag() ? readRows() : null };
    }
  };
  const outcome = readOutcome();
  return { key, fingerprint, outcome, length };
}

export function partSections(out: FieldWriter, part: AnswerPart): Iterable<Section> {
  if (!(part instanceof Float64Array)) return rowSections(out, [part]);
  out.count(part.length);
  // A view of a tiny array would move it off the V8 heap.
  if (part.length === 1) out.float(part[0]);
  else out.numbers(part, part.length);
  return [out.take()];
}

/** Reads one section of the head's positions or rows, of which `left` are still to come. */
export function readPart(input: FieldReader, head: ReceiptHead, left: number): Float64Array | Chunk {
  const positionsLeft = left - rowCountOf(head);
  const storages = definitionOf(head.outcome)?.stored.map((column) => column.type.storage);
  if (storages !== undefined && positionsLeft <= 0) return readChunk(input, storages, left);
  const length = input.count();
  if (length > positionsLeft) throw new MalformedData('a receipt has more positions than it says');
  return input.floats(length);
}
