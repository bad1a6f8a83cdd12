import type { ByteWriter } from '../../base/byte-writer.ts';
import { invalidRequest } from '../../base/errors.ts';
import { DEFAULT_PAGE_ROWS } from '../../base/limits.ts';
import type { Steps } from '../../base/steps.ts';
import type { Column } from '../../dataset/definition.ts';
import type { Literal } from '../../dataset/literal.ts';
import { boundWarnings } from '../../dataset/misaimed-bound.ts';
import { Probes } from '../../dataset/probes.ts';
import type { SelectionRequest } from '../../dataset/selection.ts';
import type { JsonOptions } from '../../formats/json/print-table.ts';
import type { JsonKeys } from '../../formats/json/read-keys.ts';
import type { AnswerContext } from '../../queries/answer-columns.ts';
import type { TimeUnit } from '../../types/timestamp-type.ts';
import type { Read } from '../read-route.ts';

// The parameters that several reads share, put into the dataset's terms.

export function selectedColumns({ order, parameters }: Read<{ select?: readonly string[] }>): readonly Column[] {
  if (parameters.select === undefined) return order.columns;
  if (parameters.select.length === 0) throw invalidRequest('select is empty; name a column, or leave it out for all.');
  return order.named('select', parameters.select);
}

export function jsonOptions({
  parameters,
}: Pick<Read<{ int64?: string; epoch?: TimeUnit }>, 'parameters'>): JsonOptions {
  return { quotesInt64: parameters.int64 === 'string', epoch: parameters.epoch };
}

export function answerContext({ reservation, memory, format, parameters }: Read<{ int64?: string }>): AnswerContext {
  return { reservation, memory, quotesInt64: format === 'json' && parameters.int64 === 'string' };
}

/** The parameters without those of these that are null, which is how JSON leaves a value out. */
export function withoutNulls<Name extends string, Given extends { [Key in Name]?: Literal }>(
  parameters: Given,
  ...names: Name[]
): Given {
  const nulls = names.filter((name) => parameters[name]?.kind === 'null');
  return nulls.length === 0
    ? parameters
    : { ...parameters, ...Object.fromEntries(nulls.map((name) => [name, undefined])) };
}

/** Ends a JSON answer about a selection. */
export function printEnd({ order, parameters }: Read<SelectionRequest>, out: ByteWriter, takesOn = true): void {
  const warnings = boundWarnings(order, parameters, takesOn);
  if (warnings.length > 0) out.text(`,"warnings":${JSON.stringify(warnings)}`);
  out.byte(0x7d);
}

/** An answer's other members as an Arrow schema holds them: as text, and without those that are null. */
export function metadataOf(members: Record<string, string | number | null>): Record<string, string> {
  const given = Object.entries(members).filter(([, value]) => value !== null);
  return Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
}

export function pageSize({ service }: Read<unknown>, parameter: string, size = DEFAULT_PAGE_ROWS): number {
  const { pageRows } = service.limits;
  if (size <= pageRows) return size;
  throw invalidRequest(
    `${parameter} is ${size}, over the limit of ${pageRows} rows a page (--max-page-rows); page on with cursor.`,
  );
}

type Keyed = Read<{ key?: readonly Literal[]; keys?: JsonKeys; epoch?: TimeUnit }>;

/** The one key that was given, or null when a batch was. */
export function singleKey({ order, parameters, arrowKeys }: Keyed): Probes | null {
  const isBatch = parameters.keys !== undefined || arrowKeys !== null;
  if (parameters.key === undefined) {
    if (isBatch) return null;
    throw invalidRequest('key is required; or POST a batch as keys.');
  }
  if (isBatch) throw invalidRequest('Give key or keys, not both.');
  return Probes.of(order, parameters.key);
}

/** For sorting the keys, and for their answers. */
const ANSWER_BYTES_PER_KEY = 40;

/** `rowBytes` is what the answer holds for each key beyond its positions. */
export function* batchKeys({ order, parameters, arrowKeys, reservation, memory }: Keyed, rowBytes = 0): Steps<Probes> {
  const answerBytes = ANSWER_BYTES_PER_KEY + rowBytes;
  if (arrowKeys !== null) {
    reservation.reserve(arrowKeys.count * answerBytes);
    return arrowKeys;
  }
  const keys = parameters.keys as JsonKeys;
  const keyBytes = order.key.reduce((sum, column) => sum + column.type.storage.width * 4, 0);
  reservation.reserve(keys.count * (answerBytes + keyBytes) + keys.bytes.length);
  return yield* keys.probes(order, memory, parameters.epoch);
}
