export const STATUS_OF_CODE = {
  invalid_request: 400,
  invalid_value: 400,
  ambiguous_input: 400,
  unauthorized: 401,
  forbidden: 403,
  dataset_not_found: 404,
  row_not_found: 404,
  route_not_found: 404,
  request_timeout: 408,
  definition_conflict: 409,
  duplicate_id: 409,
  answer_forgotten: 410,
  version_mismatch: 412,
  condition_failed: 412,
  too_large: 413,
  unsupported_media_type: 415,
  dataset_not_held: 421,
  idempotency_key_reused: 422,
  internal_error: 500,
  unavailable: 503,
  out_of_space: 507,
} as const;

export type ErrorCode = keyof typeof STATUS_OF_CODE;

/** Where in the caller's data the fault lies. Rows count from 0, lines from 1. */
export interface Place {
  readonly row?: number;
  readonly column?: string;
  readonly line?: number;
}

/** A request that cannot be met. Whoever throws one has changed nothing; any other error is a bug. */
export class Refusal extends Error {
  readonly code: ErrorCode;
  readonly place: Place;

  constructor(code: ErrorCode, detail: string, place: Place = {}) {
    super(detail);
    this.code = code;
    this.place = place;
  }

  /** The same refusal, with more known about where it arose. */
  at(place: Place): Refusal {
    return new Refusal(this.code, this.message, { ...place, ...this.place });
  }

  /** The same refusal, for a row that the caller knows by another number. */
  inRow(row: number): Refusal {
    return new Refusal(this.code, this.message, { ...this.place, row });
  }
}

export function invalidRequest(detail: string, place?: Place): Refusal {
  return new Refusal('invalid_request', detail, place);
}

export function invalidValue(detail: string, place?: Place): Refusal {
  return new Refusal('invalid_value', detail, place);
}

const QUOTED_CHARACTERS = 80;

/** The caller's text, made safe and short enough to stand in a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > QUOTED_CHARACTERS ? `${text.slice(0, QUOTED_CHARACTERS)}…` : text);
}

export function quoteList(texts: readonly string[]): string {
  const shown = texts.slice(0, 20).map(quote).join(', ');
  return texts.length > 20 ? `${shown} and ${texts.length - 20} more` : shown;
}
