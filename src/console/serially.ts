/** Runs `task` one call at a time. However many calls come during a run, one more run follows it. */
export function serially(task: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | null = null;
  let isWanted = false;
  const run = async (): Promise<void> => {
    try {
      while (isWanted) {
        isWanted = false;
        await task();
      }
    } finally {
      running = null;
    }
  };
  return () => {
    isWanted = true;
    running ??= Promise.resolve().then(run);
    return running;
  };
}
