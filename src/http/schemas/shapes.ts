import { type TObject, type TProperties, type TSchema, Type } from 'typebox';

// The parts that the schemas of answers are made of.

export const count = (description: string): TSchema => Type.Integer({ minimum: 0, description });
export const orNull = (type: string, description: string): TSchema => ({ type: [type, 'null'], description });
export const closed = (properties: TProperties, example?: object): TObject =>
  Type.Object(properties, { additionalProperties: false, ...(example && { examples: [example] }) });

export const version = count('The version of the dataset that the answer is from.');
export const next = orNull('string', 'The `cursor` for the next page, or null on the last.');
export const row = { type: 'object', additionalProperties: true, description: 'Values by column name.' };
export const rowOrNull = { anyOf: [row, { type: 'null' }] };
export const rows = Type.Array(row);
export const columns = Type.Optional({
  type: 'object',
  additionalProperties: { type: 'array', items: {} },
  description: 'In place of `rows` with `layout=columns`: a list of values by column name.',
});
export const positions = (description: string): TSchema => Type.Array(Type.Integer({ minimum: 0 }), { description });

export const QUOTE = { symbol: 'ACME', time: '2024-03-01T09:30:00.000000Z', price: 101.5 };
export const boundWarnings = Type.Optional(
  Type.Array(Type.String(), { description: 'Only if a bound seems meant for another column than it applies to.' }),
);
