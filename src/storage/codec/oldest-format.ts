import type { Vector } from '../../columns/vector.ts';
import type { Definition } from '../../dataset/definition.ts';
import type { Change, Command, Outcome } from '../../writes/command.ts';
import { COMMAND_FIELDS, DEFINITION_FIELDS } from './tagged-fields.ts';

// All is written in the oldest format that can hold it, so that earlier releases read it until a new feature is used.

const WIDEST_IN_FORMAT_1 = 4;

export function formatOfCommand(command: Command): number {
  if (COMMAND_FIELDS.areIn(command)) return 3;
  const created = command.kind === 'create' ? command.definition : command.kind === 'insert' && command.target;
  return Math.max(fitsFormat1(command) ? 1 : 2, typeof created === 'object' ? formatOfDefinition(created) : 1);
}

export function formatOfDefinition({ columns, spec }: Definition): number {
  if (DEFINITION_FIELDS.areIn(spec)) return 3;
  return columns.some(({ type }) => type.family === 'cidr') ? 2 : 1;
}

/** As a remembered answer. */
export function formatOfOutcome(outcome: Outcome): number {
  if (outcome.kind === 'dropped') return 1;
  if (outcome.kind === 'defined') return formatOfDefinition(outcome.definition);
  const ofKind = outcome.kind === 'updated' || (outcome.kind === 'inserted' && outcome.rows !== null) ? 2 : 1;
  return Math.max(ofKind, outcome.rows === null ? 1 : formatOfDefinition(outcome.rows.definition));
}

function fitsFormat1(change: Change): boolean {
  switch (change.kind) {
    case 'drop':
    case 'create':
      return true;
    case 'insert':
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
