import { Refusal } from '../base/errors.ts';
import { Misfit } from '../types/misfit.ts';
import { type Widening, wideningFor } from '../types/widening.ts';
import type { Dataset } from './dataset.ts';
import type { Definition } from './definition.ts';

/** A write's error, which goes on to say how to change the column if that would let the value in. */
export function withChangeAdvice(error: unknown, name: string, dataset: Pick<Dataset, 'definition'> | null): unknown {
  const advice = error instanceof Misfit && dataset !== null ? adviceFor(error, name, dataset.definition) : null;
  return error instanceof Refusal && advice !== null
    ? new Refusal(error.code, `${error.message} ${advice}`, error.place)
    : error;
}

function adviceFor({ refused, place }: Misfit, name: string, definition: Definition): string | null {
  const column = definition.find(place.column ?? '');
  if (column === undefined) return null;
  const path = `/v1/datasets/${name}`;
  if (refused.value === null) {
    return definition.id.includes(column)
      ? null
      : `To allow null, change the column: ${requestFor(path, column.name, { nullable: true })}`;
  }
  const widening = wideningFor(refused.type, refused.value);
  return widening === null ? null : wideningAdvice(widening, path, column.name);
}

/** The request comes last, so that nothing after it is copied with it. `path` is the dataset's, or words for it. */
export function wideningAdvice({ type, effect }: Widening, path: string, column: string): string {
  return `The type ${type.name} holds it. ${effect && `${effect} `}To change the column: ${requestFor(path, column, { type: type.name })}`;
}

function requestFor(path: string, name: string, change: object): string {
  return `PATCH ${path} ${JSON.stringify({ change: [{ name, ...change }] })}`;
}
