import { invalidValue, Refusal } from '../../base/errors.ts';
import { Pacer } from '../../base/pace.ts';
import { Definition } from '../../dataset/definition.ts';
import { spells } from '../../types/column-type.ts';
import { ColumnBuilder } from '../column-builder.ts';
import { definitionFor, unknownColumn } from '../creation.ts';
import { TypeSurvey } from '../type-survey.ts';
import type { Creation, ReadContext, ReadRows, RowReader, Upload } from '../upload.ts';
import { CsvScanner } from './scanner.ts';

export const readCsvRows: RowReader = (upload, target, context) => readRows(upload, target, context, ',');
export const readTsvRows: RowReader = (upload, target, context) => readRows(upload, target, context, '\t');

async function readRows(
  upload: Upload,
  target: Definition | Creation,
  context: ReadContext,
  delimiter: string,
): Promise<ReadRows> {
  let names: string[] = [];
  const walk = async (begin: () => void, visit: (record: CsvScanner) => void): Promise<number> => {
    const scanner = new CsvScanner(context.hints.delimiter ?? delimiter, context.limits);
    const pacer = new Pacer();
    let row = -1;
    const drain = (): void => {
      while (scanner.next()) {
        if (scanner.count === 1 && scanner.starts[0] === scanner.ends[0] && !scanner.quoted[0]) continue;
        try {
          if (row < 0) {
            names = Array.from({ length: scanner.count }, (_, cell) => scanner.text(cell));
            begin();
          } else if (scanner.count === names.length) visit(scanner);
          else throw invalidValue(`The line has ${scanner.count} cells, but the header has ${names.length}.`);
        } catch (error) {
          throw error instanceof Refusal ? error.at({ line: scanner.line, row: Math.max(0, row) }) : error;
        }
        row++;
      }
    };
    for await (const chunk of upload.chunks()) {
      scanner.feed(chunk);
      drain();
      if (pacer.due) await pacer.rest();
    }
    scanner.finish();
    drain();
    return Math.max(0, row);
  };
  const infer = async (creation: Creation): Promise<Definition> => {
    const surveys: TypeSurvey[] = [];
    await walk(
      () => surveys.push(...names.map(() => new TypeSurvey())),
      ({ bytes, starts, ends }) => {
        for (const [cell, survey] of surveys.entries()) {
          const [start, end] = [starts[cell], ends[cell]];
          if (start === end) continue;
          if (spells('true', bytes, start, end) || spells('false', bytes, start, end)) survey.addBool();
          else if (end - start >= 10 && bytes[start + 4] === 0x2d) survey.addText(bytes, start, end);
          else survey.addNumber(bytes, start, end);
        }
      },
    );
    return definitionFor(
      creation,
      names.map((name, cell) => ({ name, type: surveys[cell].typeName })),
    );
  };
  const definition = target instanceof Definition ? target : await infer(target);
  const builders = definition.columns.map((column) => new ColumnBuilder(column, context));
  let filled: ColumnBuilder[] = [];
  const count = await walk(
    () => {
      filled = names.map((name) => {
        const column = definition.find(name);
        if (column === undefined) throw unknownColumn(definition, name);
        return builders[column.index];
      });
    },
    ({ bytes, starts, ends, quoted }) => {
      for (const [cell, builder] of filled.entries()) {
        if (starts[cell] === ends[cell] && !(quoted[cell] && builder.column.type.family === 'text')) builder.addNull();
        else builder.parse(bytes, starts[cell], ends[cell]);
      }
    },
  );
  for (const builder of builders) builder.padTo(count);
  return { definition, rows: { vectors: builders.map((builder) => builder.vector), count }, warnings: [] };
}
