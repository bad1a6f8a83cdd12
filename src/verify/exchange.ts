import { generateRows } from './generate-rows.ts';
import type { Step } from './scenario.ts';

export interface Call {
  readonly method: string;
  /** Path and query string. */
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string | Buffer;
}

export interface Reply {
  readonly status: number;
  readonly body: string;
}

export type Send = (call: Call) => Promise<Reply>;

export function datasetUrl(dataset: string): string {
  return `/v1/datasets/${dataset}`;
}

export function callFor(
  step: Pick<Step, 'request' | 'headers' | 'body' | 'base64' | 'generate'>,
  dataset: string,
): Call {
  const [method, target = ''] = step.request.split(' ');
  const text = step.generate ? generateRows(step.generate) : step.body;
  const body = step.base64 === undefined ? text : Buffer.from(step.base64, 'base64');
  const headers = { ...(body !== undefined && { 'content-type': 'application/json' }), ...step.headers };
  return { method, url: datasetUrl(dataset) + target, headers, body };
}

export function isWrite({ method, url }: Call): boolean {
  return method === 'POST' ? /^\/v1\/datasets\/[^/]+\/rows(\?|$)/.test(url) : method !== 'GET';
}

/** An Arrow answer has it as text. */
export const VERSION = /("version":"?)(\d+)/;

export function versionAfter({ status, body }: Reply, before: number): number {
  if (status === 204) return before + 1;
  // A write repeated under its Idempotency-Key answers with an old version.
  return status < 300 ? Math.max(before, Number(VERSION.exec(body)?.[2] ?? 0)) : before;
}

/** Makes a read wait for earlier writes, which a replica behind a load balancer may not have applied yet. */
export function withMinVersion(call: Call, version: number): Call {
  if (typeof call.body !== 'string') {
    return { ...call, url: `${call.url}${call.url.includes('?') ? '&' : '?'}minVersion=${version}` };
  }
  const comma = /^\{\s*\}/.test(call.body) ? '' : ',';
  return { ...call, body: call.body.replace(/^\{/, `{"minVersion":${version}${comma}`) };
}

/** The last member of a JSON answer, or of an Arrow answer's metadata. */
const ZONE_RULES = /(?<=,"zoneRules":")[^"]*(?="\}$)|(?<=^\{"metadata":\{[^{}]*"zoneRules":")[^"]*/;
const WARNINGS = /,"warnings":\[(?:"(?:[^"\\]|\\.)*",?)*\]\}$/;

/**
 * An answer without what is free to vary: its warnings, the version of the time zone rules, and two things in a
 * dataset's description.
 */
export function frozenPart(answer: string, dataset: string): string {
  const body = answer.startsWith('{"version":') ? answer.replace(WARNINGS, '}') : answer;
  const opening = `{"name":"${dataset}",`;
  if (!body.startsWith(opening)) return body.includes('"zoneRules"') ? body.replace(ZONE_RULES, '*') : body;
  return `{"name":"*",${body.slice(opening.length).replace(/"memoryBytes":\d+\}$/, '"memoryBytes":"*"}')}`;
}
