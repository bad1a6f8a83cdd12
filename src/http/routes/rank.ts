import { type Static, Type } from 'typebox';
import type { ByteWriter } from '../../base/byte-writer.ts';
import { invalidRequest } from '../../base/errors.ts';
import { idOf, rowNotFound } from '../../dataset/id-lookup.ts';
import type { Literal } from '../../dataset/literal.ts';
import { sourceOf } from '../../dataset/passing-source.ts';
import { PositionSource, type RowSource, tableOf } from '../../dataset/table.ts';
import { printArrow } from '../../formats/arrow/print-table.ts';
import { printObjects, printPositions, printTableMember } from '../../formats/json/print-table.ts';
import { bytesOfIds, readIds } from '../../formats/json/read-ids.ts';
import type { JsonKeys } from '../../formats/json/read-keys.ts';
import type { Printing } from '../../formats/printing.ts';
import { neighboursOf, STANDING_BYTES, standingOf, standingsOf } from '../../queries/rank.ts';
import { addRead, type Read } from '../read-route.ts';
import type { App } from '../route.ts';
import { ids } from '../schemas/ids.ts';
import { epoch, groupBy, id, int64, integer, layout, minVersion, order, select, where } from '../schemas/parameters.ts';
import { jsonOptions, pageSize, selectedColumns } from './reading.ts';

const PARAMETERS = Type.Object({
  id: Type.Optional(id),
  ids,
  groupBy,
  where,
  order,
  around: integer('How many neighbours to return on each side. None by default.'),
  select,
  layout,
  int64,
  epoch,
  minVersion,
});
type Ranking = Read<Static<typeof PARAMETERS>>;

export function addRank(app: App): void {
  addRead(app, {
    path: '/rank',
    parameters: PARAMETERS,
    formats: ['json', 'arrow'],
    formatsFor: (given) => (given.ids === undefined ? ['json'] : ['json', 'arrow']),
    docs: {
      operationId: 'rank',
      summary: 'Find a row and its rank by id',
      description:
        'Rows with equal sort keys share a rank. The dataset needs `uniqueBy`. Only `ids` is answered in Arrow.',
      answer: 'Rank',
      batchAnswer: 'BatchRanks',
    },
    print(read, out): Printing {
      const { id: values, ids: batch } = read.parameters;
      if (values !== undefined && batch !== undefined) throw invalidRequest('Give id or ids, not both.');
      if (values !== undefined) return printOne(read, values, out);
      if (batch !== undefined) return printBatch(read, batch, out);
      throw invalidRequest('id is required; or POST a batch as ids.');
    },
  });
}

function* printOne(read: Ranking, values: readonly Literal[], out: ByteWriter): Printing {
  const { dataset, order, version, parameters } = read;
  const { definition } = dataset;
  if (parameters.layout === 'columns') throw invalidRequest('layout=columns is for a batch of ids.');
  const columns = selectedColumns(read);
  const around = pageSize(read, 'around', parameters.around ?? 0);
  const groupLength = order.groupLength(parameters.groupBy ?? []);
  const wanted = idOf(definition, values);
  const standing = yield* standingOf(order, wanted, groupLength);
  if (standing === null)
    throw rowNotFound(definition, wanted, order.passing === null ? 'row' : 'row that passes where');
  const { position, rank, count } = standing;
  const before = yield* neighboursOf(order, standing, -1, around);
  const after = yield* neighboursOf(order, standing, 1, around);
  const printRows = (source: RowSource, rows: number): Printing =>
    printObjects(tableOf(columns, source, rows), jsonOptions(read), out);
  out.ascii(`{"version":${version},"position":${position},"rank":${rank},"count":${count},"row":`);
  yield* printRows(new PositionSource(order.tree, [position]), 1);
  out.ascii(',"before":[');
  yield* printRows(sourceOf(order.tree, before), before.count);
  out.ascii('],"after":[');
  yield* printRows(sourceOf(order.tree, after), after.count);
  out.ascii(']}');
}

function* printBatch(read: Ranking, batch: JsonKeys, out: ByteWriter): Printing {
  const { dataset, order, version, parameters, reservation, memory } = read;
  const { definition } = dataset;
  if (parameters.around !== undefined) throw invalidRequest('around is for one id, so it cannot go with ids.');
  const columns = selectedColumns(read);
  const groupLength = order.groupLength(parameters.groupBy ?? []);
  reservation.reserve(bytesOfIds(definition, batch) + batch.count * STANDING_BYTES);
  const given = yield* readIds(definition, batch, memory, parameters.epoch);
  const { positions, ranks, counts } = yield* standingsOf(order, given, groupLength, memory);
  const table = tableOf(columns, new PositionSource(order.tree, positions), batch.count, true);
  const lists = [
    { name: 'position', values: positions },
    { name: 'rank', values: ranks },
    { name: 'count', values: counts },
  ];
  if (read.format === 'arrow') {
    yield* printArrow(table, { metadata: { version: String(version) }, positions: lists }, out);
    return;
  }
  out.ascii(`{"version":${version}`);
  for (const { name, values } of lists) {
    out.ascii(`,"${name}s":`);
    yield* printPositions(values, out);
  }
  yield* printTableMember(table, parameters.layout ?? 'rows', jsonOptions(read), out);
  out.byte(0x7d);
}
