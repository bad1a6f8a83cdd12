import { quote, Refusal } from '../base/errors.ts';
import type { Steps } from '../base/steps.ts';
import { Dataset, datasetNotFound, emptyContents } from '../dataset/dataset.ts';
import type { Definition } from '../dataset/definition.ts';
import type { Applied, ApplyContext } from './applying/edit.ts';
import type { Command, Create } from './command.ts';
import { applyDelete } from './planning/delete.ts';
import { applyInsert } from './planning/insert.ts';
import { applyPatch } from './planning/patch.ts';
import { applyPatchSelection } from './planning/patch-selection.ts';
import { applyRedefine } from './redefining/redefine.ts';

/** What a name stands for between writes. Its version outlives its dataset. */
export interface NameState {
  readonly version: number;
  readonly dataset: Dataset | null;
}

/** The rows were typed for a dataset that another write has since dropped, created or defined anew. */
export class StaleDefinition extends Refusal {
  constructor(name: string) {
    super(
      'definition_conflict',
      `Dataset ${quote(name)} was defined anew while this write was under way; send it again.`,
    );
  }
}

/** Works out the state after a command. A refusal is thrown before anything that readers can see has changed. */
export function* applyCommand(state: NameState, command: Command, context: ApplyContext): Steps<Applied> {
  const version = state.version + 1;
  const target = command.kind === 'create' ? command.definition : command.kind === 'insert' ? command.target : 0;
  const creates = typeof target === 'number' ? null : target;
  const dataset =
    state.dataset ?? (creates && new Dataset(creates, version, version, emptyContents(creates, context.leaves)));
  if (dataset === null) throw datasetNotFound(command.dataset);
  checkVersion(state, command);
  if (command.kind === 'create') return applyCreate(dataset, command, state.dataset === null);
  if (command.kind === 'drop') return { dataset: null, outcome: { kind: 'dropped', version } };
  if (command.kind === 'redefine') return yield* applyRedefine(dataset, command, version, context.meter);
  if (creates === null ? command.target !== dataset.definedAt : !isTypedFor(dataset.definition, creates)) {
    throw new StaleDefinition(command.dataset);
  }
  if (command.kind === 'insert') return yield* applyInsert(dataset, command, version, context);
  if (command.kind === 'patch') return yield* applyPatch(dataset, command, version);
  if (command.kind === 'patchSelection') return yield* applyPatchSelection(dataset, command, version, context);
  return yield* applyDelete(dataset, command, version, context);
}

/** The sizes of its keys were judged only for the orders that it knew. */
function isTypedFor(definition: Definition, asked: Definition): boolean {
  return definition.satisfies(asked) && definition.orders.length === asked.orders.length;
}

function applyCreate(dataset: Dataset, command: Command & Create, created: boolean): Applied {
  const { definition, version, count } = dataset;
  if (definition.satisfies(command.definition))
    return { dataset, outcome: { kind: 'defined', version, definition, created, count } };
  const detail = `Dataset ${quote(command.dataset)} exists with another definition; read it with GET, and change it with PATCH.`;
  throw new Refusal('definition_conflict', detail);
}

function checkVersion({ dataset }: NameState, { ifMatch }: Command): void {
  if (ifMatch === null || (dataset !== null && (ifMatch === 'any' || ifMatch.includes(dataset.version)))) return;
  const actual = dataset === null ? 'does not exist' : `is at version ${dataset.version}`;
  const wanted = ifMatch === 'any' ? 'any version' : `version ${ifMatch.join(' or ') || 'none'}`;
  throw new Refusal('version_mismatch', `If-Match asks for ${wanted}, but the dataset ${actual}.`);
}
