import autocannon from 'autocannon';
import type { Call } from './client.ts';

export interface Drive {
  readonly url: string;
  readonly connections: number;
  readonly seconds: number;
  readonly callAt: (index: number) => Call;
  /** Given each success with the index of its call. What it throws ends the run. */
  readonly onAnswer?: (index: number, body: string) => void;
}

export interface Driven {
  readonly perSecond: number;
  readonly latenciesMs: number[];
}

/** Kept by autocannon for each connection, from a request to its answer. */
interface Context {
  index: number;
}

/** Fails on any error or refusal, since those are quick and would pass for speed. */
export async function runAutocannon({ url, connections, seconds, callAt, onAnswer }: Drive): Promise<Driven> {
  let next = 0;
  let failure: unknown;
  const request = {
    setupRequest(defaults: object, context: Context): object {
      context.index = next++;
      const call = callAt(context.index);
      const headers = { ...call.headers, ...(call.body !== undefined && { 'content-type': 'application/json' }) };
      return { ...defaults, ...call, headers };
    },
    onResponse(status: number, body: string, { index }: Context): void {
      try {
        if (status >= 300) throw new Error(`${callAt(index).path} answered ${status}: ${body}`);
        onAnswer?.(index, body);
      } catch (error) {
        failure ??= error;
        run.stop();
      }
    },
  };
  const run = autocannon({ url, connections, duration: seconds, sampleInt: 100, bailout: 1, requests: [request] });
  // Its own histogram counts whole milliseconds, and most answers take less than one.
  const latenciesMs: number[] = [];
  // And its own duration includes setting up and summing up.
  let [start, end] = [Number.POSITIVE_INFINITY, 0];
  run.on('response', (_client: unknown, _status: number, _bytes: number, ms: number) => {
    latenciesMs.push(ms);
    end = performance.now();
    start = Math.min(start, end - ms);
  });
  run.on('reqError', (error: Error) => {
    failure ??= error;
  });
  await run;
  if (failure !== undefined) throw failure;
  if (latenciesMs.length === 0) throw new Error(`${url} answered nothing in ${seconds} s.`);
  return { perSecond: (1000 * latenciesMs.length) / (end - start), latenciesMs };
}
