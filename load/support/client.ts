import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { Agent, type IncomingHttpHeaders, type IncomingMessage, request } from 'node:http';
import { type Body, jsonBody } from './bodies.ts';

/** A small request, in the form that the load generators take. A body is JSON. */
export interface Call {
  readonly method: string;
  readonly path: string;
  readonly body?: string;
  /** For the load generators. A `Client` adds its own. */
  readonly headers?: Readonly<Record<string, string>>;
}

export interface Answer {
  readonly headers: IncomingHttpHeaders;
  readonly bytes: Buffer;
}

export function get(path: string): Call {
  return { method: 'GET', path };
}

export function writesRows({ method, path }: Call): boolean {
  return method !== 'GET' && /\/rows(\?|$)/.test(path);
}

/** The length of the keys that Rankline's own client makes. */
const KEY_CHARACTERS = 28;

/** Calls one server over kept connections. Plain `node:http`, since `fetch` is slower than the servers on big bodies. */
export class Client {
  readonly url: string;
  readonly token: string | undefined;
  readonly #agent = new Agent({ keepAlive: true, maxSockets: 256 });

  constructor(url: string, token?: string) {
    this.url = url;
    this.token = token;
  }

  /** With a token, what Rankline's own client sends: the token, and for a write a key that is never used again. */
  headersOf(call: Call): Record<string, string> {
    if (this.token === undefined) return {};
    return {
      authorization: `Bearer ${this.token}`,
      ...(writesRows(call) && { 'idempotency-key': randomUUID().slice(-KEY_CHARACTERS) }),
    };
  }

  /** Fails unless the answer is a success. */
  async send(method: string, path: string, body?: Body, accept = '*/*'): Promise<Answer> {
    const chunks: Buffer[] = [];
    const { headers } = await this.#exchange(method, path, body, accept, (chunk) => chunks.push(chunk));
    return { headers, bytes: Buffer.concat(chunks) };
  }

  /** Reads an answer of any size without keeping it, and resolves to its length. */
  async drain(method: string, path: string, body?: Body, accept = '*/*'): Promise<number> {
    let length = 0;
    await this.#exchange(method, path, body, accept, (chunk) => {
      length += chunk.length;
    });
    return length;
  }

  async json<Shape = Record<string, unknown>>(method: string, path: string, value?: unknown): Promise<Shape> {
    const { bytes } = await this.send(method, path, value === undefined ? undefined : jsonBody(value));
    return JSON.parse(bytes.toString());
  }

  call<Shape = Record<string, unknown>>({ method, path, body }: Call): Promise<Shape> {
    return this.json(method, path, body === undefined ? undefined : JSON.parse(body));
  }

  close(): void {
    this.#agent.destroy();
  }

  async #exchange(
    method: string,
    path: string,
    body: Body | undefined,
    accept: string,
    take: (chunk: Buffer) => void,
  ): Promise<IncomingMessage> {
    const headers = {
      accept,
      ...this.headersOf({ method, path }),
      ...(body && { 'content-type': body.type, 'content-length': body.bytes.length }),
    };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request(this.url + path, { method, headers, agent: this.#agent }, resolve)
        .on('error', reject)
        .end(body?.bytes);
    });
    const status = response.statusCode ?? 0;
    if (status >= 300) throw new Error(`${method} ${path} answered ${status}: ${(await response.toArray()).join('')}`);
    await once(response.on('data', take), 'end');
    return response;
  }
}
