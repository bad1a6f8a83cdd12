import type { Download } from './answers.ts';
import { connectionFailed, RanklineError, refusalOf, unexpectedAnswer } from './error.ts';
import { uniqueText } from './json.ts';
import type { CallOptions, FileBody, WriteOptions } from './queries.ts';
import { isWorthRetrying, pauseMs } from './retry.ts';
import { Watch } from './watch.ts';

export interface ClientOptions {
  /** Such as `http://127.0.0.1:8080`. It may have a path, if a proxy adds one. */
  readonly url: string | URL;
  readonly token?: string;
  /** For each call that does not give its own: 30 seconds by default. */
  readonly timeoutMs?: number;
  /** How many times a call is tried again: 4 by default. */
  readonly retries?: number;
  /** In place of the global one. */
  readonly fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

export interface Call extends CallOptions {
  readonly method: string;
  readonly path: string;
  /** A list repeats its parameter. */
  readonly query?: object;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: FileBody;
  readonly retries?: number;
}

export function datasetPath(name: string): string {
  // A URL drops these segments, which would aim the call at another route. The server judges all other names.
  if (/^\.{0,2}$/.test(name)) throw new TypeError(`${JSON.stringify(name)} is not a dataset name.`);
  return `/v1/datasets/${encodeURIComponent(name)}`;
}

function baseOf(given: string | URL): string {
  const url = URL.canParse(String(given)) ? new URL(given) : null;
  if (url === null || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search) {
    throw new TypeError('url must be an address such as http://127.0.0.1:8080, with no user, password or query.');
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}

/** fetch would refuse such a header too, with a message that quotes it. */
function headerText(name: string, text: string): string {
  if (/^[ -~]+$/.test(text)) return text;
  throw new TypeError(`${name} must be one line of printable ASCII.`);
}

function queryString(query: object = {}): string {
  const pairs = Object.entries(query).flatMap(([name, values]) =>
    [values ?? []].flat().map((value) => `${encodeURIComponent(name)}=${encodeURIComponent(value)}`),
  );
  return pairs.length === 0 ? '' : `?${pairs.join('&')}`;
}

/** Sends calls to one server, with their deadlines and retries. */
export class Transport {
  readonly #base: string;
  readonly #headers: Readonly<Record<string, string>>;
  readonly #timeoutMs: number;
  readonly #retries: number;
  readonly #fetch: NonNullable<ClientOptions['fetch']>;

  constructor({ url, token, timeoutMs = 30_000, retries = 4, fetch: send }: ClientOptions) {
    if (!(retries >= 0)) throw new RangeError(`retries is ${retries}; it takes a number, 0 or more.`);
    this.#base = baseOf(url);
    this.#headers = token ? { authorization: `Bearer ${headerText('token', token)}` } : {};
    this.#timeoutMs = timeoutMs;
    this.#retries = retries;
    this.#fetch = (target, init) => (send ?? fetch)(target, init);
  }

  /** A call with a whole answer, which `parse` reads. That may take a call of its own. */
  async read<Answer>(call: Call, parse: (text: string) => unknown = JSON.parse): Promise<Answer> {
    const watch = new Watch(call.timeoutMs ?? this.#timeoutMs, call.signal);
    try {
      return await this.#retrying(call, watch, async (response) => {
        const text = await this.#receive(response.text(), watch);
        try {
          return (await watch.race(Promise.resolve(parse(text)))) as Answer;
        } catch (error) {
          watch.signal.throwIfAborted();
          if (error instanceof RanklineError) throw error;
          throw unexpectedAnswer(response.status, text);
        }
      });
    } finally {
      watch.end();
    }
  }

  /** As `read`, with one idempotency key for all attempts. */
  async write<Answer>(call: Call & WriteOptions, parse?: (text: string) => unknown): Promise<Answer> {
    const { idempotencyKey = uniqueText(), ifVersion } = call;
    const headers = {
      ...call.headers,
      'idempotency-key': headerText('idempotencyKey', idempotencyKey),
      ...(ifVersion !== undefined && { 'if-match': `"${ifVersion}"` }),
    };
    try {
      return await this.read({ ...call, headers }, parse);
    } catch (error) {
      if (error instanceof RanklineError) error.idempotencyKey = idempotencyKey;
      throw error;
    }
  }

  /** A call with an answer of any size. The clock runs only while the server is being waited for. */
  async download(call: Call): Promise<Download> {
    const watch = new Watch(call.timeoutMs ?? this.#timeoutMs, call.signal);
    try {
      // Node 20's fetch takes quadratic time to unzip a long answer that comes fast. Browsers ignore this header.
      const headers = { 'accept-encoding': 'identity', ...call.headers };
      const download = await this.#retrying({ ...call, headers }, watch, async (response) => {
        const version = /^(?:W\/)?"(\d+)"$/.exec(response.headers.get('etag') ?? '')?.[1];
        if (version !== undefined && response.body !== null) {
          return { version: Number(version), body: this.#watched(response.body.getReader(), watch) };
        }
        throw unexpectedAnswer(response.status, await this.#receive(response.text(), watch));
      });
      watch.stopClock();
      return download;
    } catch (error) {
      watch.end();
      throw error;
    }
  }

  #watched(reader: ReadableStreamDefaultReader<Uint8Array>, watch: Watch): ReadableStream<Uint8Array> {
    const cancel = async (): Promise<void> => {
      watch.end();
      await reader.cancel().catch(() => {});
    };
    const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
      watch.startClock();
      try {
        const piece = await this.#receive(reader.read(), watch);
        watch.stopClock();
        if (!piece.done) return controller.enqueue(piece.value);
        watch.end();
        controller.close();
      } catch (error) {
        await cancel();
        throw error;
      }
    };
    return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
  }

  async #retrying<Answer>(call: Call, watch: Watch, take: (response: Response) => Promise<Answer>): Promise<Answer> {
    const retries = call.body instanceof ReadableStream ? 0 : (call.retries ?? this.#retries);
    for (let retried = 0; ; retried++) {
      let retryAfter: string | null = null;
      try {
        const response = await this.#send(call, watch);
        if (response.ok) return await take(response);
        retryAfter = response.headers.get('retry-after');
        throw refusalOf(response.status, await this.#receive(response.text(), watch));
      } catch (error) {
        if (!(error instanceof RanklineError && isWorthRetrying(error)) || retried >= retries) throw error;
        const pause = pauseMs(retried, retryAfter);
        // The reason for the failure tells more than a timeout would.
        if (pause >= watch.remainingMs) throw error;
        await watch.sleep(pause);
      }
    }
  }

  #send({ method, path, query, headers, body }: Call, watch: Watch): Promise<Response> {
    const init = {
      method,
      headers: { ...this.#headers, ...headers },
      body: typeof body === 'function' ? body() : body,
      duplex: 'half',
      // A redirect can turn a write into a GET, and to be ready for one Node keeps a copy of a streamed body.
      redirect: 'error',
      signal: watch.signal,
    } as RequestInit;
    return this.#receive(this.#fetch(this.#base + path + queryString(query), init), watch);
  }

  async #receive<Result>(work: Promise<Result>, watch: Watch): Promise<Result> {
    try {
      return await watch.race(work);
    } catch (error) {
      watch.signal.throwIfAborted();
      throw connectionFailed(this.#base, error);
    }
  }
}
