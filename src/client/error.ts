/** A newer server may add codes. */
export type ErrorCode =
  | 'invalid_request'
  | 'invalid_value'
  | 'ambiguous_input'
  | 'unauthorized'
  | 'forbidden'
  | 'dataset_not_found'
  | 'row_not_found'
  | 'route_not_found'
  | 'request_timeout'
  | 'definition_conflict'
  | 'duplicate_id'
  | 'answer_forgotten'
  | 'version_mismatch'
  | 'condition_failed'
  | 'too_large'
  | 'unsupported_media_type'
  | 'dataset_not_held'
  | 'idempotency_key_reused'
  | 'internal_error'
  | 'unavailable'
  | 'out_of_space'
  // The rest arise in the client.
  | 'connection_failed'
  | 'timeout'
  | 'unexpected_answer';

interface Facts {
  readonly status?: number;
  readonly column?: string;
  readonly row?: number;
  readonly line?: number;
  readonly cause?: unknown;
}

/** A call that was refused, or that got no usable answer. */
export class RanklineError extends Error {
  override readonly name = 'RanklineError';
  readonly code: ErrorCode;
  /** The HTTP status, if an answer came. */
  readonly status: number | undefined;
  readonly column: string | undefined;
  /** From 0. */
  readonly row: number | undefined;
  /** From 1, in a text file. */
  readonly line: number | undefined;
  /** Of a write. Repeating the call with it is safe, whether or not the write was applied. */
  idempotencyKey: string | undefined;

  constructor(code: ErrorCode, message: string, { status, column, row, line, cause }: Facts = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.status = status;
    this.column = column;
    this.row = row;
    this.line = line;
  }
}

const SHOWN_CHARACTERS = 100;

export function unexpectedAnswer(status: number, body: string): RanklineError {
  const shown = JSON.stringify(body.slice(0, SHOWN_CHARACTERS));
  const message = `The answer, with status ${status}, is not one that Rankline gives: ${shown}.`;
  return new RanklineError('unexpected_answer', message, { status });
}

/** A problem document as an error. Anything else comes from a proxy, or from another service. */
export function refusalOf(status: number, body: string): RanklineError {
  try {
    const { code, detail, column, row, line } = JSON.parse(body);
    if (typeof code !== 'string' || typeof detail !== 'string') return unexpectedAnswer(status, body);
    return new RanklineError(code as ErrorCode, detail, { status, column, row, line });
  } catch {
    return unexpectedAnswer(status, body);
  }
}

export function connectionFailed(url: string, error: unknown): RanklineError {
  // Node says only "fetch failed", and puts the reason in the cause.
  const { message, code } = Object((error as Error | undefined)?.cause ?? error);
  return new RanklineError('connection_failed', `The connection to ${url} failed: ${message || code}.`, {
    cause: error,
  });
}
