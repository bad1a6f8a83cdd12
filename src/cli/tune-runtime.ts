import { createHook } from 'node:async_hooks';

const keptTicks: object[] = [];

/** Settings of the whole process, so `serve` makes them and an embedded app does not. */
export function tuneRuntime(): void {
  keepTickShapeAlive();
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
