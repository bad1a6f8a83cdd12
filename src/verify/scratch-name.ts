import { type Call, isWrite, type Send, VERSION, versionAfter, withMinVersion } from './exchange.ts';

const MIN_VERSION = /([?&]minVersion=|^\{"minVersion":)(\d+)/;
const CURSOR_SENT = /([?&]cursor=|"cursor":")([\w-]+)/;
const CURSOR_ANSWERED = /("next":")([\w-]+)/;

/**
 * One dataset name that serves scenario after scenario, since a server keeps something of each name for good: in a
 * cluster, a stream. A name's version and idempotency keys outlive a drop, so each turn shifts the one and marks the
 * other.
 */
export class ScratchName {
  readonly dataset: string;
  readonly #send: Send;
  #version = 0;
  #turns = 0;

  constructor(dataset: string, send: Send) {
    this.dataset = dataset;
    this.#send = send;
  }

  /** Sends calls as if the name had never been used. The last turn must have ended by dropping the dataset. */
  nextTurn(): Send {
    const base = this.#version;
    const turn = ++this.#turns;
    return async (call) => {
      const reply = await this.#send(shifted(call, base, turn));
      if (isWrite(call)) this.#version = versionAfter(reply, this.#version);
      // An export as text is only rows. Any other answer gives its version before them.
      const isOnlyRows = /\/export(\?|$)/.test(call.url) && !reply.body.startsWith('{"metadata":');
      return isOnlyRows
        ? reply
        : { ...reply, body: moveCursor(add(reply.body, VERSION, -base), CURSOR_ANSWERED, -base) };
    };
  }
}

function add(text: string, pattern: RegExp, amount: number): string {
  return text.replace(pattern, (_, before: string, digits: string) => `${before}${Number(digits) + amount}`);
}

/** After a change of order, a cursor begins with the version that made it, behind the order's name if it has one. */
function moveCursor(text: string, pattern: RegExp, amount: number): string {
  return text.replace(pattern, (all, before: string, cursor: string) => {
    const content = Buffer.from(cursor, 'base64url').toString('latin1');
    const moved = add(content, /^([\w.-]+@|)([1-9]\d*)(?=\[)/, amount);
    return moved === content ? all : before + Buffer.from(moved, 'latin1').toString('base64url');
  });
}

function shifted(call: Call, base: number, turn: number): Call {
  if (base === 0) return call;
  const headers = { ...call.headers };
  for (const [name, value] of Object.entries(headers)) {
    if (name === 'if-match' || name === 'if-none-match') headers[name] = add(value, /(")(\d+)(?=")/g, base);
    if (name === 'idempotency-key') headers[name] = `${turn}-${value}`;
  }
  if (isWrite(call)) return { ...call, headers };
  // Without one, a replica that lags could answer from the turn before.
  const hasMinVersion = [call.url, call.body].some((text) => typeof text === 'string' && MIN_VERSION.test(text));
  const { url, body } = hasMinVersion ? call : withMinVersion(call, 0);
  const shift = (text: string): string => moveCursor(add(text, MIN_VERSION, base), CURSOR_SENT, base);
  return { ...call, headers, url: shift(url), body: typeof body === 'string' ? shift(body) : body };
}
