import { STATUS_CODES } from 'node:http';
import type { FastifySchema, RouteOptions } from 'fastify';
import type { TObject } from 'typebox';
import { type ErrorCode, STATUS_OF_CODE } from '../base/errors.ts';
import { DATASET_NAME, MAX_IDEMPOTENCY_KEY_CHARACTERS } from '../base/limits.ts';
import { packageVersion } from '../base/package-root.ts';
import { PROBLEM_TYPE } from './answer/problem.ts';
import { MEDIA_TYPES } from './request/media.ts';
import { type ParameterSchema, TESTS_TITLE } from './request/parameters.ts';
import { type App, type Content, DATASET_PATH, type RouteDocs } from './route.ts';
import { COMPONENTS, component } from './schemas/answers.ts';
import { EXAMPLES, type Example } from './schemas/examples.ts';
import { COLUMN_TESTS } from './schemas/parameters.ts';

const NAME = {
  name: 'name',
  in: 'path',
  required: true,
  description: "The dataset's name, which is case-sensitive.",
  schema: { type: 'string', pattern: DATASET_NAME.source },
};

const header = (name: string, description: string, limits: object = {}): object => {
  return { name, in: 'header', description, schema: { type: 'string', ...limits } };
};

const IF_MATCH = header('If-Match', 'A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.');
const HEADERS = {
  read: [
    IF_MATCH,
    header('If-None-Match', 'A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.'),
  ],
  write: [
    IF_MATCH,
    header('Idempotency-Key', 'Repeating a write with its key applies nothing and returns the first answer.', {
      maxLength: MAX_IDEMPOTENCY_KEY_CHARACTERS,
    }),
  ],
};

const ETAG = { ETag: { description: "The dataset's version, in quotes.", schema: { type: 'string' } } };
const REPLAYED = {
  description: '`true` if it repeats the answer to an `Idempotency-Key`.',
  schema: { type: 'string' },
};

function problem(description: string, code: ErrorCode, detail: string): object {
  const status = STATUS_OF_CODE[code];
  const example = { status, title: STATUS_CODES[status], code, detail };
  return { description, content: { [PROBLEM_TYPE]: { schema: component('Problem'), example } } };
}

// Each status by number: some generators make code that does not compile from a range such as 4XX.
const PROBLEMS = {
  any: {
    400: problem(
      'The request is malformed, or a value in it does not fit. Nothing changed.',
      'invalid_request',
      '"limt" is not a parameter of this route.',
    ),
    503: problem(
      'The service cannot answer for now. `Retry-After` says when to try again.',
      'unavailable',
      'The service is catching up with its log.',
    ),
    default: problem(
      'Another refusal, such as 413 past a size limit or 507 when memory or disk is full.',
      'too_large',
      'The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.',
    ),
  },
  guarded: {
    401: problem(
      'The token is missing or unknown.',
      'unauthorized',
      'This route needs the header "Authorization: Bearer TOKEN".',
    ),
  },
  onDataset: {
    404: problem(
      'The dataset, or the row with this id, does not exist.',
      'dataset_not_found',
      'There is no dataset "quotes".',
    ),
    412: problem(
      'The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.',
      'version_mismatch',
      'If-Match asks for version 7, but the dataset is at version 9.',
    ),
  },
  write: {
    403: problem('The token may only read.', 'forbidden', 'This token may only read; use a write token.'),
    409: problem(
      'The dataset has another definition, or an id is taken. Nothing changed.',
      'duplicate_id',
      'The id "ada" is taken; pass onConflict=replace or ignore to allow that.',
    ),
  },
};

const TAGS: Record<RouteDocs['tag'], string> = {
  Datasets: 'Create, describe, list and drop.',
  Reads: 'Each takes its parameters as a query string (GET) or as a JSON object (POST), and answers from one version.',
  Writes: 'Each applies whole or not at all, is kept before it is answered, and adds 1 to the version.',
  Operations: 'For those who run the service.',
};

/** The OpenAPI document, which fills as routes are added after this call. */
export function describeRoutes(app: App): object {
  const paths: Record<string, Record<string, object>> = {};
  app.addHook('onRoute', (route) => {
    const docs = route.config?.docs;
    if (docs === undefined || route.method === 'HEAD') return;
    const path = route.url.replace(':name', '{name}');
    paths[path] = { ...paths[path], [String(route.method).toLowerCase()]: operationOf(route, docs) };
  });
  return {
    openapi: '3.1.0',
    info: {
      title: 'Rankline',
      version: packageVersion(),
      description:
        'Named, sorted, columnar datasets in memory. The same writes and the same request give the same answer in every release.\n\n' +
        'The examples run as they stand on a server started with `--demo`. Those that write change its sample datasets.',
      license: { name: 'MIT', identifier: 'MIT' },
    },
    servers: [{ url: '/' }],
    tags: Object.entries(TAGS).map(([name, description]) => ({ name, description })),
    paths,
    components: {
      schemas: { ...COMPONENTS, ColumnTests: COLUMN_TESTS },
      securitySchemes: {
        token: { type: 'http', scheme: 'bearer', description: 'Needed once the service has tokens.' },
      },
    },
  };
}

function operationOf({ url, method, schema, config }: RouteOptions, docs: RouteDocs): object {
  const { operationId, tag, summary, description, body, answers } = docs;
  const access = config?.access ?? 'write';
  const isOnDataset = url.startsWith(DATASET_PATH) && access !== 'open';
  const example = EXAMPLES[operationId];
  const query = queryParametersOf(schema, method !== 'GET' && docs.isBodyOptional === true, example?.query);
  const problems = Object.entries({
    ...PROBLEMS.any,
    ...(access !== 'open' && PROBLEMS.guarded),
    ...(isOnDataset && PROBLEMS.onDataset),
    ...(access === 'write' && PROBLEMS.write),
  });
  const responses = Object.entries(answers).map(([status, answer]) => [
    status,
    {
      description: answer.description,
      ...(isOnDataset && { headers: access === 'write' ? { ...ETAG, 'Idempotent-Replayed': REPLAYED } : ETAG }),
      ...(answer.content && { content: contentOf(answer.content, example?.answer) }),
    },
  ]);
  return {
    operationId,
    tags: [tag],
    summary,
    description,
    security: access === 'open' ? [] : [{ token: [] }, {}],
    parameters: isOnDataset ? [{ ...NAME, example: example?.dataset }, ...query, ...HEADERS[access]] : query,
    ...(body && { requestBody: { required: docs.isBodyOptional !== true, content: contentOf(body, example?.body) } }),
    responses: Object.fromEntries([...responses, ...problems]),
  };
}

function queryParametersOf(
  schema: FastifySchema | undefined,
  mayBeInBody: boolean,
  examples: Example['query'] = {},
): object[] {
  const { properties = {}, required = [] } = (schema?.querystring ?? {}) as Partial<TObject>;
  return Object.entries(properties).flatMap(([name, property]) => {
    const { description, ...rest } = property as ParameterSchema & { description: string };
    const isTests = rest.title === TESTS_TITLE;
    if (!isTests && (rest.title !== undefined || rest.type === 'object')) return [];
    // `ids` may stand in for `id`, but only in a body.
    const isNeeded = (required as string[]).includes(name) || (name === 'id' && 'ids' in properties);
    const isRequired = isNeeded && !mayBeInBody;
    return [
      {
        name,
        in: 'query',
        ...(isRequired && { required: true }),
        description,
        schema: isTests ? { type: 'array', items: { type: 'string' } } : asText(rest),
        example: examples[name],
      },
    ];
  });
}

/** In a query, a column's value is text whatever its type. */
function asText(schema: ParameterSchema): ParameterSchema {
  if (schema.items !== undefined) return { ...schema, items: asText(schema.items) };
  return Array.isArray(schema.type) ? { type: 'string' } : schema;
}

function contentOf(content: Content, jsonExample?: object): object {
  return Object.fromEntries(
    Object.entries(content).map(([type, schema]) => [
      type,
      { schema, example: type === MEDIA_TYPES.json ? jsonExample : undefined },
    ]),
  );
}
