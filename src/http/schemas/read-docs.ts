import type { TObject } from 'typebox';
import { type Format, MEDIA_TYPES } from '../request/media.ts';
import type { ParameterSchema } from '../request/parameters.ts';
import type { RouteDocs } from '../route.ts';
import { BINARY, type ComponentName, component, TEXT } from './answers.ts';

export interface ReadDocs extends Pick<RouteDocs, 'operationId' | 'summary' | 'description'> {
  readonly tag?: RouteDocs['tag'];
  readonly answer?: ComponentName;
  /** What `keys` is answered with. */
  readonly batchAnswer?: ComponentName;
}

interface Documented {
  readonly parameters: TObject;
  readonly formats: readonly Format[];
  readonly docs: ReadDocs;
  readonly takesArrowKeys?: boolean;
}

export function readDocs({ parameters, formats, docs, takesArrowKeys }: Documented, method: 'GET' | 'POST'): RouteDocs {
  const answers = [docs.answer, method === 'POST' ? docs.batchAnswer : undefined].flatMap((name) =>
    name ? [component(name)] : [],
  );
  const json = answers.length === 1 ? answers[0] : { anyOf: answers };
  const content = Object.fromEntries(
    formats.map((format) => [MEDIA_TYPES[format], format === 'json' ? json : format === 'arrow' ? BINARY : TEXT]),
  );
  const common = {
    tag: docs.tag ?? 'Reads',
    description: docs.description,
    answers: {
      200: { description: 'The answer, from one version of the dataset.', content },
      304: { description: 'The dataset is still at the version in `If-None-Match`.' },
    },
  };
  if (method === 'GET') return { ...common, operationId: docs.operationId, summary: docs.summary };
  const body = {
    [MEDIA_TYPES.json]: jsonBodyOf(parameters),
    ...(takesArrowKeys && { [MEDIA_TYPES.arrow]: BINARY }),
  };
  return {
    ...common,
    operationId: `${docs.operationId}ByPost`,
    summary: `${docs.summary}, with a body`,
    body,
    isBodyOptional: true,
  };
}

/** The parameters as a JSON object, where a list of one may be a scalar. */
export function jsonBodyOf(parameters: TObject): object {
  const properties = Object.entries(parameters.properties).map(([name, property]) => {
    const { description, ...schema } = property as ParameterSchema & { description: string };
    const isList = schema.items !== undefined && schema.title === undefined;
    return [name, isList ? { description, anyOf: [schema, schema.items] } : property];
  });
  return {
    ...parameters,
    properties: Object.fromEntries(properties),
    additionalProperties: false,
  };
}
