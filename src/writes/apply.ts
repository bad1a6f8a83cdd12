import { quote, Refusal } from '../base/errors.ts';
import type { Steps } from '../base/steps.ts';
import { Dataset, datasetNotFound, emptyContents } from '../dataset/dataset.ts';
import type { Definition } from '../dataset/definition.ts';
import type { Command } from './command.ts';
import { applyCreate } from './create.ts';
import { applyDelete } from './delete.ts';
import { Draft } from './draft.ts';
import type { Applied, Site } from './edit.ts';
import { applyInsert } from './insert.ts';
import { applyPatch } from './patch.ts';
import { applyPatchSelection } from './patch-selection.ts';
import { applyRedefine } from './redefine.ts';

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
export function* applyCommand(state: NameState, command: Command, site: Site): Steps<Applied> {
  const version = state.version + 1;
  const create = (definition: Definition): Dataset =>
    new Dataset(definition, version, version, emptyContents(definition, site.leaves));
  if (command.kind === 'create') {
    checkVersion(state, command);
    return applyCreate(state.dataset ?? create(command.definition), command, state.dataset === null);
  }
  const creates = command.kind === 'insert' && typeof command.target !== 'number' ? command.target : null;
  const dataset = state.dataset ?? (creates === null ? null : create(creates));
  if (dataset === null) throw datasetNotFound(command.dataset);
  checkVersion(state, command);
  if (command.kind === 'drop') return { dataset: null, outcome: { kind: 'dropped', version } };
  if (command.kind === 'redefine') return yield* applyRedefine(dataset, command, version);
  if (creates === null ? command.target !== dataset.definedAt : !creates.equals(dataset.definition)) {
    throw new StaleDefinition(command.dataset);
  }
  if (command.kind === 'insert') return yield* applyInsert(dataset, command, version);
  if (command.kind === 'patchSelection') return yield* applyPatchSelection(dataset, command, version);
  if (command.kind !== 'patch') return yield* applyDelete(dataset, command, version, site);
  const draft = new Draft(dataset.definition, dataset, dataset.ownership);
  const outcome = applyPatch(draft, command, version);
  return { dataset: dataset.next(version, draft.contents), outcome };
}

function checkVersion({ dataset }: NameState, { ifMatch }: Command): void {
  if (ifMatch === null || (dataset !== null && (ifMatch === 'any' || ifMatch.includes(dataset.version)))) return;
  const actual = dataset === null ? 'does not exist' : `is at version ${dataset.version}`;
  const wanted = ifMatch === 'any' ? 'any version' : `version ${ifMatch.join(' or ') || 'none'}`;
  throw new Refusal('version_mismatch', `If-Match asks for ${wanted}, but the dataset ${actual}.`);
}
