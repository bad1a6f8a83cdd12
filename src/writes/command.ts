import { quote, Refusal } from '../base/errors.ts';
import type { Vector } from '../columns/vector.ts';
import type { Dataset } from '../dataset/dataset.ts';
import type { Definition } from '../dataset/definition.ts';
import type { Filter } from '../dataset/filter.ts';
import type { MemberSteps } from '../dataset/optional-members.ts';
import type { Selection } from '../dataset/selection.ts';
import type { Paging } from '../dataset/selection-walk.ts';
import type { Batch } from '../tree/leaves/chunk.ts';
import type { Leaf } from '../tree/leaves/leaf.ts';
import type { TimeUnit } from '../types/timestamp-type.ts';

/**
 * A write, typed and checked as far as that is possible without looking at the dataset's rows.
 * The log holds these, and a dataset is a pure function of them.
 */
export type Command = Conditions & Change;

export interface Conditions {
  readonly dataset: string;
  /** The versions that the dataset may have, or `any` if it only has to exist. */
  readonly ifMatch: readonly number[] | 'any' | null;
  readonly idempotency: { readonly key: string; readonly fingerprint: string } | null;
  /** It was priced for no more rows than this, so every node refuses it if it would rewrite more. */
  readonly mostRows?: number;
}

export type Change = Create | Redefine | Drop | Insert | Patch | PatchSelection | Delete;
export type Delete = DeleteSelection | DeleteId | DeleteIds;

export interface Create {
  readonly kind: 'create';
  readonly definition: Definition;
}

/** Its steps name columns, and are taken in this order on whatever definition the dataset has by then. */
export interface Redefine extends MemberSteps {
  readonly kind: 'redefine';
  readonly rename: readonly { readonly from: string; readonly to: string }[];
  readonly drop: readonly string[];
  readonly change: readonly ChangedColumn[];
  readonly add: readonly AddedColumn[];
  readonly sortBy?: readonly string[];
  /** Empty for no id. */
  readonly uniqueBy?: readonly string[];
  /** The unit in which a timestamp is spelled, and read, as a number. */
  readonly epoch?: TimeUnit;
  readonly maxKeyBytes: number;
  readonly maxValueBytes: number;
}

export interface ChangedColumn {
  readonly name: string;
  readonly type?: string;
  readonly nullable?: boolean;
}

export interface AddedColumn extends Required<ChangedColumn> {
  /** One row: what the rows that are there get. */
  readonly value: Vector;
}

export interface Drop {
  readonly kind: 'drop';
}

export interface Insert {
  readonly kind: 'insert';
  /** The `definedAt` of the dataset that the rows were typed for, or the definition to create it with. */
  readonly target: number | Definition;
  /** Columns in the definition's order. */
  readonly rows: Batch;
  readonly replaceAll: boolean;
  readonly ties: 'last' | 'first';
  readonly onConflict: 'error' | 'replace' | 'ignore' | 'update';
  /** Given just when `onConflict` is `update`. */
  readonly update?: Update;
  readonly guard?: Guard;
  readonly wantsPositions: boolean;
  readonly returning?: boolean;
  /** What reading the body guessed. A repeated write's answer must have them too. */
  readonly warnings: readonly string[];
}

/** What a row does to the one that has its id. The columns are indexes of the definition. */
export interface Update {
  readonly set: readonly number[];
  readonly add: readonly number[];
  readonly maxKeyBytes: number;
}

/** A row changes the one that has its id only if its value in this column is greater, or less. */
export interface Guard {
  readonly column: number;
  readonly wins: 'greater' | 'less';
}

/** What a row must hold for a write to go ahead. Null stands for a value that the column cannot store. */
export interface Expectation {
  readonly column: number;
  readonly value: Vector | null;
}

/** A one-row vector for the column at this index of the definition. */
export interface Assignment {
  readonly column: number;
  readonly value: Vector;
}

/** For a float column a number as `String` prints it; otherwise a whole count of the column's units. */
export interface Increment {
  readonly column: number;
  readonly amount: string;
}

export interface RowChange {
  readonly set: readonly Assignment[];
  readonly add: readonly Increment[];
  /** The limit in force when the write was taken, as the whole key is known only when it is applied. */
  readonly maxKeyBytes: number;
}

export interface OneRow {
  readonly target: number;
  readonly id: readonly Vector[];
  readonly expected?: readonly Expectation[];
}

export interface ChosenRows {
  readonly target: number;
  /** The named order that the selection and the paging are in. */
  readonly order?: string;
  readonly selection: Selection;
  readonly where?: Filter;
  readonly paging: Paging;
  readonly returning: boolean;
}

export interface Patch extends OneRow, RowChange {
  readonly kind: 'patch';
}

export interface PatchSelection extends ChosenRows, RowChange {
  readonly kind: 'patchSelection';
}

export interface DeleteSelection extends ChosenRows {
  readonly kind: 'deleteSelection';
}

export interface DeleteId extends OneRow {
  readonly kind: 'deleteId';
  readonly returning: boolean;
}

export interface DeleteIds {
  readonly kind: 'deleteIds';
  readonly target: number;
  /** A vector for each `uniqueBy` column. */
  readonly ids: Batch;
  readonly returning: boolean;
}

export function changesTakenIds({ onConflict }: Pick<Insert, 'onConflict'>): boolean {
  return onConflict === 'replace' || onConflict === 'update';
}

export function changesKey({ columns, key }: Definition, { set, add }: RowChange): boolean {
  const isInKey = ({ column }: Assignment | Increment): boolean => columns[column].slot < key.length;
  return set.some(isInKey) || add.some(isInKey);
}

/** Other nodes' writes have brought more rows than the command was priced for. */
export class Outgrown extends Refusal {}

export function checkPricedRows({ dataset, mostRows = Number.POSITIVE_INFINITY }: Conditions, count: number): void {
  if (count <= mostRows) return;
  throw new Outgrown(
    'unavailable',
    `Dataset ${quote(dataset)} grew while this write was priced, so it was not applied; send it again.`,
  );
}

/** Whether it can only take data away, and so must be possible when there is no room for more. */
export function freesRoom(change: Change): boolean {
  if (change.kind === 'insert') return change.replaceAll && change.rows.count === 0;
  const { kind } = change;
  return kind === 'drop' || kind === 'deleteSelection' || kind === 'deleteId' || kind === 'deleteIds';
}

/** Whether its size in the log gives no hint of how long it takes to replay. Then `rowsWorked` does. */
export function mayWorkBeyondItsSize(change: Change, dataset: Pick<Dataset, 'orders'> | null): boolean {
  if (change.kind === 'deleteSelection')
    return change.selection.across !== undefined || Boolean(dataset?.orders.length);
  return change.kind === 'patchSelection' || change.kind === 'deleteIds' || change.kind === 'redefine';
}

export function rowsWorked(outcome: Outcome): number {
  if (outcome.kind === 'updated') return outcome.updated;
  return outcome.kind === 'defined' ? outcome.count : outcome.kind === 'deleted' ? outcome.deleted : 0;
}

/** What an accepted write did: all that its answer is made from. */
export type Outcome = (Defined | Dropped | Inserted | Patched | Updated | Deleted) & { readonly isReplayed?: true };

export interface Defined {
  readonly kind: 'defined';
  readonly version: number;
  readonly definition: Definition;
  readonly created: boolean;
  readonly count: number;
}

export interface Dropped {
  readonly kind: 'dropped';
  readonly version: number;
}

export interface Inserted {
  readonly kind: 'inserted';
  readonly version: number;
  readonly inserted: number;
  readonly replaced: number;
  readonly ignored: number;
  readonly positions: Float64Array | null;
  readonly rows: LooseRows | null;
  readonly warnings: readonly string[];
}

/** Rows that outlive their place in a dataset. Their columns are in the order of `definition.stored`. */
export interface LooseRows {
  readonly definition: Definition;
  /** None is empty. */
  readonly leaves: readonly Leaf[];
  /** Whether the answer shows them last to first. */
  readonly reverse: boolean;
}

export interface Patched {
  readonly kind: 'patched';
  readonly version: number;
  readonly position: number;
  readonly rows: LooseRows;
}

export interface Updated {
  readonly kind: 'updated';
  readonly version: number;
  readonly updated: number;
  readonly rows: LooseRows | null;
}

export interface Deleted {
  readonly kind: 'deleted';
  readonly version: number;
  readonly deleted: number;
  readonly rows: LooseRows | null;
}
