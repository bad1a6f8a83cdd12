import type { Vector } from '../../columns/vector.ts';
import type { Definition } from '../../dataset/definition.ts';
import type { Change, Outcome } from '../../writes/command.ts';

// All is written in the oldest format that can hold it, so that earlier releases read it until a new feature is used.

const WIDEST_IN_FORMAT_1 = 4;

export function formatOfChange(change: Change): number {
  return fitsFormat1(change) ? 1 : 2;
}

export function formatOfDefinition({ columns }: Definition): number {
  return columns.some(({ type }) => type.family === 'cidr') ? 2 : 1;
}

/** As a remembered answer. */
export function formatOfOutcome(outcome: Outcome): number {
  if (outcome.kind === 'dropped') return 1;
  if (outcome.kind === 'defined') return formatOfDefinition(outcome.definition);
  if (outcome.kind === 'updated' || (outcome.kind === 'inserted' && outcome.rows !== null)) return 2;
  return outcome.rows === null ? 1 : formatOfDefinition(outcome.rows.definition);
}

function fitsFormat1(change: Change): boolean {
  switch (change.kind) {
    case 'drop':
      return true;
    case 'create':
      return formatOfDefinition(change.definition) === 1;
    case 'insert':
      // A definition that it creates with has a vector for each column.
      return (
        change.update === undefined &&
        change.guard === undefined &&
        !change.returning &&
        change.rows.vectors.every(isNarrow)
      );
    case 'patch':
      return (
        change.expected === undefined && change.id.every(isNarrow) && change.set.every(({ value }) => isNarrow(value))
      );
    case 'deleteId':
      return change.expected === undefined && change.id.every(isNarrow);
    case 'deleteSelection': {
      const { from, to, across, keep } = change.selection;
      return (
        across === undefined && keep === undefined && [...from, ...to].every(({ values }) => values.every(isNarrow))
      );
    }
    case 'patchSelection':
    case 'deleteIds':
    case 'redefine':
      return false;
  }
}

function isNarrow({ width }: Vector): boolean {
  return width <= WIDEST_IN_FORMAT_1;
}
