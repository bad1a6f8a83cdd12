import { quote, Refusal } from '../../base/errors.ts';
import { PARQUET } from '../../formats/parquet-advice.ts';

export const MEDIA_TYPES = {
  json: 'application/json',
  ndjson: 'application/x-ndjson',
  csv: 'text/csv',
  tsv: 'text/tab-separated-values',
  arrow: 'application/vnd.apache.arrow.stream',
} as const;

export type Format = keyof typeof MEDIA_TYPES;

const FORMAT_OF_TYPE = new Map<string, Format>([
  ...Object.entries(MEDIA_TYPES).map(([format, type]) => [type, format as Format] as const),
  ['application/ndjson', 'ndjson'],
  ['application/jsonl', 'ndjson'],
  ['application/vnd.apache.arrow.file', 'arrow'],
]);

export interface BodyType<Accepted extends Format> {
  readonly format: Accepted;
  readonly charset: string | null;
}

export function bodyTypeOf<Accepted extends Format>(
  contentType: string | undefined,
  accepted: readonly Accepted[],
): BodyType<Accepted> {
  const bare = FORMAT_OF_TYPE.get(contentType ?? '') as Accepted;
  if (accepted.includes(bare)) return { format: bare, charset: null };
  const [type, ...parameters] = (contentType ?? '').toLowerCase().split(';');
  const format = FORMAT_OF_TYPE.get(type.trim()) as Accepted;
  if (!accepted.includes(format)) throw unsupportedType(contentType, accepted);
  const charset = parameters.find((parameter) => parameter.trimStart().startsWith('charset='));
  return { format, charset: charset?.split('=')[1].replaceAll('"', '').trim() || null };
}

export function unsupportedType(contentType: string | undefined, accepted: readonly Format[]): Refusal {
  if (accepted.includes('csv') && /parquet/i.test(contentType ?? '')) {
    return new Refusal('unsupported_media_type', `The body is ${PARQUET}.`);
  }
  const given =
    contentType === undefined ? 'The body has no Content-Type' : `The Content-Type is ${quote(contentType)}`;
  const types = accepted.map((format) => MEDIA_TYPES[format]);
  const detail = `${given}; send ${types.join(' or ')}. With curl, add -H 'Content-Type: ${types[0]}'.`;
  return new Refusal('unsupported_media_type', detail);
}

/**
 * The offered format to which `Accept` gives the greatest weight; among equals the one named most exactly, and then
 * first. If it accepts none, the first that it does not rule out, or else the very first.
 */
export function preferredFormat<Offered extends Format>(
  accept: string | undefined,
  offered: readonly Offered[],
): Offered {
  if (accept === undefined || accept === '*/*' || offered.length === 1) return offered[0];
  const ranges = weighted(accept);
  const ranked = offered.map((format) => ({ format, ...rangeFor(format, ranges) }));
  const accepted = ranked.filter(({ weight }) => weight > 0);
  accepted.sort((a, b) => b.weight - a.weight || a.vagueness - b.vagueness || a.index - b.index);
  return (accepted.at(0) ?? ranked.find(({ index }) => index < 0) ?? ranked[0]).format;
}

/** The most exact of the ranges that hold the format. Its index is -1 if there is none. */
function rangeFor(format: Format, ranges: [string, number][]): { weight: number; vagueness: number; index: number } {
  const wildcards = [`${MEDIA_TYPES[format].split('/')[0]}/*`, '*/*'];
  let best = { weight: 0, vagueness: Number.POSITIVE_INFINITY, index: -1 };
  for (const [index, [type, weight]] of ranges.entries()) {
    const vagueness = FORMAT_OF_TYPE.get(type) === format ? 0 : wildcards.indexOf(type) + 1 || Number.NaN;
    if (vagueness < best.vagueness || (vagueness === best.vagueness && weight > best.weight))
      best = { weight, vagueness, index };
  }
  return best;
}

export function acceptsGzip(acceptEncoding: string | undefined): boolean {
  return weighted(acceptEncoding ?? '').some(([coding, weight]) => coding === 'gzip' && weight > 0);
}

function weighted(header: string): [string, number][] {
  return header
    .toLowerCase()
    .split(',')
    .map((entry) => [entry.split(';')[0].trim(), Number(/;\s*q=([\d.]+)/.exec(entry)?.[1] ?? 1)]);
}
