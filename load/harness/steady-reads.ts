import { setTimeout as sleep } from 'node:timers/promises';

/**
 * Sends reads on a fixed schedule until `work` ends, whether or not earlier ones are answered. Each latency counts
 * from when the read was due, so a stall shows in every read that it delays. They are in the order sent.
 */
export async function steadyReads(
  perSecond: number,
  read: (index: number) => Promise<void>,
  work: () => Promise<unknown>,
): Promise<number[]> {
  const start = performance.now();
  let end = Number.POSITIVE_INFINITY;
  let failure: unknown;
  const fail = (error: unknown): void => {
    failure ??= error;
  };
  const latenciesMs: number[] = [];
  const pending = [
    work()
      .catch(fail)
      .then(() => {
        end = performance.now();
      }),
  ];
  for (let index = 0; failure === undefined; index++) {
    const due = start + (index * 1000) / perSecond;
    while (performance.now() < due) await sleep(1);
    if (due > end) break;
    pending.push(
      read(index).then(() => {
        latenciesMs[index] = performance.now() - due;
      }, fail),
    );
  }
  await Promise.all(pending);
  if (failure !== undefined) throw failure;
  return latenciesMs;
}
