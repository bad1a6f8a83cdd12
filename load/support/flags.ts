/** Runs a tool, and reports its failure in a line. */
export async function runTool(main: () => Promise<void>): Promise<void> {
  try {
    await main();
  } catch (error) {
    console.error((error as Error).message);
    process.exitCode = 1;
  }
}

export function wholeFlag(name: string, text: string, max: number): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= max) return Number(text);
  throw new Error(`--${name} is ${JSON.stringify(text)}; it takes a whole number from 1 to ${max}.`);
}

export function checkNames(given: readonly string[], known: readonly string[]): void {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new Error(`There is no ${JSON.stringify(unknown)}; choose from ${known.join(', ')}.`);
}
