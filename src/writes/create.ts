import { quote, Refusal } from '../base/errors.ts';
import type { Dataset } from '../dataset/dataset.ts';
import type { Command, Create } from './command.ts';
import type { Applied } from './edit.ts';

export function applyCreate(dataset: Dataset, command: Command & Create, created: boolean): Applied {
  const { definition, version, count } = dataset;
  if (definition.equals(command.definition))
    return { dataset, outcome: { kind: 'defined', version, definition, created, count } };
  const detail = `Dataset ${quote(command.dataset)} exists with another definition; read it with GET, and change it with PATCH.`;
  throw new Refusal('definition_conflict', detail);
}
