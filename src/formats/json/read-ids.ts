import type { JsonScanner } from '../../base/json-scanner.ts';
import type { Memory } from '../../base/memory.ts';
import type { Steps } from '../../base/steps.ts';
import { Vector } from '../../columns/vector.ts';
import type { Column, Definition } from '../../dataset/definition.ts';
import { badIdLength, checkHasIds, settleMisfit } from '../../dataset/id-lookup.ts';
import type { Batch } from '../../tree/leaves/chunk.ts';
import { Fit } from '../../types/column-type.ts';
import { withEpoch } from '../../types/epoch-type.ts';
import { excerpt, wrongKind } from '../../types/misfit.ts';
import type { TimeUnit } from '../../types/timestamp-type.ts';
import type { JsonKeys } from './read-keys.ts';

/** The most that `readIds` allocates. */
export function bytesOfIds({ id }: Definition, { count, bytes }: JsonKeys): number {
  return id.reduce((sum, { type }) => sum + count * (type.storage.width * 4 + 1), 2 * bytes.length);
}

/** A vector for each `uniqueBy` column, as `idOf` gives for one id. */
export function* readIds(definition: Definition, ids: JsonKeys, memory: Memory, epoch?: TimeUnit): Steps<Batch> {
  checkHasIds(definition, 'ids');
  const { id } = definition;
  const { count } = ids;
  const vectors = id.map(({ type }) => new Vector(type.storage, count, memory));
  if (id.length === 1 && id[0].type.storage.kind === 'text') vectors[0].heap?.reserve(ids.bytes.length);
  yield* ids.each((scanner, row) => {
    const hasParts = scanner.peek() === 'array';
    let part = 0;
    for (let parts = !hasParts || scanner.enter(); parts; parts = hasParts && scanner.nextElement(), part++) {
      if (part < id.length) readValue(scanner, id[part], vectors[part], row, epoch);
      else scanner.value();
    }
    if (part !== id.length) throw badIdLength(definition, 'An id', part);
  });
  return { vectors, count };
}

function readValue(scanner: JsonScanner, column: Column, vector: Vector, row: number, epoch?: TimeUnit): void {
  const type = withEpoch(column.type, epoch);
  const kind = scanner.value();
  const { text, textStart, textEnd } = scanner;
  if (kind === 'null') vector.setNull(row);
  else if (type.accepts(kind)) {
    const fit = type.parse(text, textStart, textEnd, vector, row);
    if (fit !== Fit.exact) settleMisfit(column, excerpt(text, textStart, textEnd), fit, vector, row);
  } else throw wrongKind(column, kind, excerpt(text, textStart, textEnd));
}
