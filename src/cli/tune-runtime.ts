import { createHook } from 'node:async_hooks';
import { setFlagsFromString } from 'node:v8';
import { measureMemory, runInNewContext } from 'node:vm';
import { allocations, MAPPED_BYTES } from '../base/memory.ts';
import type { Runtime } from '../service/collector.ts';

const SHARED_BUFFER_SHARE = 1 / 32;
const LEAST_SHARED_BYTES = 4 * 1024 * 1024;
const ROOMY_BUDGET_BYTES = 1024 * 1024 * 1024;
/** V8 shrinks its young generation, by some 30 MiB, at a collection that follows five quiet seconds. */
const SHRINK_AFTER_MS = 5500;

const keptTicks: object[] = [];

/** Settings of the whole process, so `serve` makes them and an embedded app does not. */
export function tuneRuntime(): Runtime {
  keepTickShapeAlive();
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as (options?: { type: 'minor' }) => void;
  // Left to itself V8 lets tens of MiB of dead buffers gather, and malloc then keeps that much for good.
  allocations.onChurn = (): void => collect({ type: 'minor' });
  return {
    fitTo(budgetBytes): void {
      allocations.sharedBytes = Math.min(MAPPED_BYTES, Math.max(LEAST_SHARED_BYTES, budgetBytes * SHARED_BUFFER_SHARE));
      // V8 counts buffers against its small heap, so each 32 MiB of a load set off a full collection. This is its own top rate.
      if (budgetBytes >= ROOMY_BUDGET_BYTES) setFlagsFromString('--heap-growing-percent=300');
    },
    collectGarbage(): void {
      collect();
      // Buffers are freed by another thread, which the next collection waits for.
      collect({ type: 'minor' });
    },
    async collectGently(): Promise<void> {
      await measureMemoryQuietly();
      setTimeout(collect, SHRINK_AFTER_MS, { type: 'minor' }).unref();
    },
    residentBytes: process.memoryUsage.rss,
  };
}

/**
 * Asked for the heap's size, V8 collects in small steps and keeps its hidden classes. A forced collection drops those that
 * no object has at the moment, and with them most optimised code: on one core the next requests were slow for seconds.
 */
async function measureMemoryQuietly(): Promise<void> {
  const { emitWarning } = process;
  // It warns once that it is experimental.
  process.emitWarning = (): void => {};
  try {
    return measureMemory({ execution: 'eager' }).then(() => {});
  } finally {
    process.emitWarning = emitWarning;
  }
}

/**
 * A full collection while no tick is pending drops the hidden class of Node's tick objects. After a few of those,
 * `process.nextTick` turns megamorphic for good and takes 7% of a search. Holding one tick object prevents it.
 */
function keepTickShapeAlive(): void {
  const hook = createHook({ init: (_id, _type, _trigger, resource) => void keptTicks.push(resource) }).enable();
  process.nextTick(() => {});
  hook.disable();
}
