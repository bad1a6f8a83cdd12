import { inSlices, type Steps } from '../../base/steps.ts';
import { FLAG_NULL, Vector } from '../../columns/vector.ts';
import { type Column, Definition } from '../../dataset/definition.ts';
import { missingValue } from '../../types/misfit.ts';
import { typeNamed } from '../../types/registry.ts';
import { givenType, surplusColumn } from '../creation.ts';
import { idleWarnings } from '../idle-hints.ts';
import { DECLARED_TEXT, SpellingRules } from '../spellings/rules.ts';
import { type Settlement, settle } from '../spellings/settle.ts';
import type { Creation, RowReader } from '../upload.ts';
import type { ArrowArray } from './arrow-array.ts';
import { ArrowBody } from './arrow-body.ts';
import { ColumnLoader } from './column-loader.ts';
import { columnFields, definitionOf } from './columns.ts';
import { unended } from './faults.ts';
import { FieldSurvey } from './field-survey.ts';
import { type Field, partsOf } from './schema.ts';
import { typeWarnings } from './type-warnings.ts';
import { Workspace } from './workspace.ts';

type Visit = (array: ArrowArray, length: number, firstRow: number) => Steps;

const UNENDED =
  'The Arrow stream has no end-of-stream marker. If its writer was stopped, the last rows may be missing.';

export const readArrowRows: RowReader = async (upload, target, context) => {
  const { hints } = context;
  const rules = new SpellingRules(hints, DECLARED_TEXT);
  const workspace = new Workspace(context);
  const body = await ArrowBody.open(upload, workspace);
  const fields = columnFields(body.schema.fields, target, hints.omit ?? []);
  const isDefined = target instanceof Definition;
  const warnings: string[] = [];
  const count = await body.countRows(() => {
    if (!hints.lenient) throw unended(', or add lenient=true to load the batches that it has');
    warnings.push(UNENDED);
  });
  // Null columns have rows without having bytes.
  workspace.checkSize(count);

  const surveys = surveysOf(fields, target, rules, count);
  const settled = (): Settlement =>
    settle(
      Array.from(surveys.values(), ({ survey }) => survey),
      rules,
      count,
    );
  // Otherwise text stays text whatever it holds, and is surveyed for warnings alone, as it is loaded.
  const isSurveyedFirst = hints.lenient === true || rules.timeFormats.size > 0;
  if (isSurveyedFirst && surveys.size > 0) {
    await visit(body, workspace, surveys, function* (array, length, firstRow): Steps {
      yield* surveys.get(array.field)?.add(array, length, firstRow, (bytes) => workspace.countText(bytes)) ?? [];
    });
  }
  const settlement = isSurveyedFirst ? settled() : null;
  const inferred = new Map(settlement?.columns.map(({ name, type }) => [name, type]));
  const readings = new Map(settlement?.columns.map(({ name, reading }) => [name, reading]));
  const definition = isDefined ? target : definitionOf(fields, target, inferred);
  rules.checkAgainst(definition);
  const columns = fields.map((field) => columnFor(field, definition));
  const absent = definition.columns.filter((column) => !columns.includes(column));
  const required = absent.find((column) => !column.nullable);
  if (required !== undefined && count > 0) throw missingValue(required).at({ row: 0 });

  context.reservation.reserve(
    count * definition.columns.reduce((sum, { type }) => sum + type.storage.width * 4 + 1, 0),
  );
  const vectors = definition.columns.map(({ type }) => new Vector(type.storage, count));
  const loaders = new Map<Field, ColumnLoader>();
  for (const [index, column] of columns.entries()) {
    const destination = { column, vector: vectors[column.index], fits: null, takesAnyScalar: !isDefined };
    const spelling = { rules, reading: readings.get(column.name) ?? 0, epoch: hints.epoch };
    loaders.set(fields[index], new ColumnLoader(fields[index], destination, spelling, workspace));
  }
  await visit(body, workspace, loaders, function* (array, length, firstRow): Steps {
    yield* loaders.get(array.field)?.load(array, length, firstRow) ?? [];
    if (!isSurveyedFirst) yield* surveys.get(array.field)?.add(array, length, firstRow) ?? [];
  });
  for (const { index } of count > 0 ? absent : []) {
    const flags = new Uint8Array(count);
    await workspace.run(inSlices(0, count, 1, (from, to) => flags.fill(FLAG_NULL, from, to)));
    vectors[index].flags = flags;
  }

  const { guesses, textWarnings } = settlement ?? settled();
  warnings.push(...guesses, ...textWarnings);
  for (const [index, field] of fields.entries()) {
    warnings.push(...typeWarnings(field, columns[index].type, body.entriesOf(field)));
    warnings.push(...(loaders.get(field)?.warnings ?? []));
  }
  const paths = body.schema.fields.flatMap(partsOf).map(({ path }) => path);
  const leftOut = paths.filter((path) => hints.omit?.includes(path));
  warnings.push(...idleWarnings(hints, leftOut, count));
  return { definition, rows: { vectors, count }, warnings };
};

function surveysOf(
  fields: readonly Field[],
  target: Definition | Creation,
  rules: SpellingRules,
  rows: number,
): Map<Field, FieldSurvey> {
  const surveys = new Map<Field, FieldSurvey>();
  for (const field of fields) {
    const given = givenType(target, field.path) ?? (field.marked === null ? null : typeNamed(field.marked));
    if (given === null && target instanceof Definition) throw surplusColumn(target, field.path);
    const survey = FieldSurvey.of(field, given, rules, rows);
    if (survey !== null) surveys.set(field, survey);
  }
  return surveys;
}

/** Makes a pass over the body, and hands over each array of the fields wanted, with the nulls of its structs. */
async function visit(
  body: ArrowBody,
  workspace: Workspace,
  wanted: ReadonlyMap<Field, unknown>,
  use: Visit,
): Promise<void> {
  const open = async (array: ArrowArray, length: number, firstRow: number): Promise<void> => {
    if (wanted.has(array.field)) return workspace.run(use(array, length, firstRow));
    for (const child of array.type.kind === 'struct' ? array.children : []) {
      child.masks.push(...array.masks);
      await open(child, length, firstRow);
    }
  };
  const isWanted = body.schema.fields.map((field) => partsOf(field).some((part) => wanted.has(part)));
  for await (const { array, firstRow } of body.pieces({ isWanted })) await open(array, array.length, firstRow);
}

function columnFor({ path }: Field, definition: Definition): Column {
  const column = definition.find(path);
  if (column === undefined) throw surplusColumn(definition, path);
  return column;
}
