import { Refusal } from '../../base/errors.ts';
import { Definition } from '../../dataset/definition.ts';
import { WIDE_TEXT, WIDE_TEXTS } from './codec.ts';
import type { FieldReader } from './field-reader.ts';
import type { FieldWriter } from './field-writer.ts';
import { MalformedData } from './format.ts';
import { DEFINITION_FIELDS } from './tagged-fields.ts';

// What commands and captures have in common.

export function writeDefinition(out: FieldWriter, { spec }: Definition): void {
  if (DEFINITION_FIELDS.areIn(spec)) {
    // No definition is without columns, so an empty list of them can announce the fields.
    out.count(0);
    DEFINITION_FIELDS.write(out, spec);
  }
  out.list(spec.columns, ({ name, type, nullable = false }) => {
    WIDE_TEXT.write(out, name);
    out.text(type);
    out.flag(nullable);
  });
  WIDE_TEXTS.write(out, spec.sortBy);
  WIDE_TEXTS.write(out, spec.uniqueBy ?? []);
}

export function readDefinition(input: FieldReader, orderedAt = 0, ordersAt: readonly number[] = []): Definition {
  const readColumn = () => ({ name: WIDE_TEXT.read(input), type: input.text(), nullable: input.flag() });
  let columns = input.list(readColumn);
  const members = columns.length === 0 ? DEFINITION_FIELDS.read(input) : null;
  if (members !== null) columns = input.list(readColumn);
  try {
    return new Definition(
      { columns, sortBy: WIDE_TEXTS.read(input), uniqueBy: WIDE_TEXTS.read(input), ...members },
      orderedAt,
      ordersAt,
    );
  } catch (error) {
    throw error instanceof Refusal ? new MalformedData(`a definition is not valid: ${error.message}`) : error;
  }
}
