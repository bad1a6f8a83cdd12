import { invalidRequest, Refusal } from '../../base/errors.ts';
import { JsonScanner } from '../../base/json-scanner.ts';
import { tooManyKeys } from '../../base/limits.ts';
import type { Memory } from '../../base/memory.ts';
import { endsStep, type Steps, WORK } from '../../base/steps.ts';
import type { SortKey } from '../../dataset/definition.ts';
import { badKeyLength, Probes } from '../../dataset/probes.ts';
import { withEpoch } from '../../types/epoch-type.ts';
import { excerpt, wrongKind } from '../../types/misfit.ts';
import type { TimeUnit } from '../../types/timestamp-type.ts';

/** A batch's keys, left as JSON until the dataset's types are known. */
export class JsonKeys {
  readonly count: number;
  /** A list of keys, or a lone value. */
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array, count: number) {
    this.bytes = bytes;
    this.count = count;
  }

  /** Steps over the next value, counting its keys. */
  static *scan(scanner: JsonScanner, bytes: Uint8Array, maxKeys: number): Steps<JsonKeys> {
    const isList = scanner.peek() === 'array';
    const start = scanner.position;
    let count = 0;
    for (let more = !isList || scanner.enter(); more; more = isList && scanner.nextElement()) {
      if (++count > maxKeys) throw tooManyKeys(maxKeys);
      if (scanner.peek() !== 'array') skipValue(scanner, count - 1);
      else for (let parts = scanner.enter(); parts; parts = scanner.nextElement()) skipValue(scanner, count - 1);
      if (endsStep(count, WORK.row)) yield;
    }
    return new JsonKeys(bytes.subarray(start, scanner.position), count);
  }

  *probes(order: SortKey, memory: Memory, epoch?: TimeUnit): Steps<Probes> {
    const probes = new Probes(order, this.count, memory);
    yield* this.each((scanner, index) => readKey(scanner, order, probes, index, epoch));
    return probes;
  }

  /** `read` must step over the key that it is given. */
  *each(read: (scanner: JsonScanner, index: number) => void): Steps {
    const scanner = new JsonScanner(this.bytes);
    const isList = scanner.peek() === 'array';
    let index = 0;
    try {
      for (let more = !isList || scanner.enter(); more; more = isList && scanner.nextElement()) {
        read(scanner, index);
        if (endsStep(++index, WORK.row)) yield;
      }
    } catch (error) {
      throw error instanceof Refusal ? error.at({ row: index }) : error;
    }
  }
}

function skipValue(scanner: JsonScanner, row: number): void {
  const kind = scanner.peek();
  if (kind === 'array' || kind === 'object') {
    throw invalidRequest(`A key holds a JSON ${kind}; each key is one value, or a list of values.`, { row });
  }
  scanner.value();
}

function readKey(scanner: JsonScanner, order: SortKey, probes: Probes, index: number, epoch?: TimeUnit): void {
  if (scanner.peek() !== 'array') {
    readValue(scanner, probes, index, 0, epoch);
    return;
  }
  let part = 0;
  for (let more = scanner.enter(); more; more = scanner.nextElement()) readValue(scanner, probes, index, part++, epoch);
  if (part === 0) throw badKeyLength(order, 0);
}

function readValue(scanner: JsonScanner, probes: Probes, index: number, part: number, epoch?: TimeUnit): void {
  const column = probes.column(part);
  const kind = scanner.value();
  const { text, textStart, textEnd } = scanner;
  if (kind === 'null') probes.setNull(index, part);
  else if (withEpoch(column.type, epoch).accepts(kind)) probes.parse(index, part, text, textStart, textEnd, epoch);
  else throw wrongKind(column, kind, excerpt(text, textStart, textEnd));
}
