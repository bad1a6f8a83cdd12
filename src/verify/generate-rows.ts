/** How to make a large request body. Frozen answers depend on every detail of this file. */
export interface Recipe {
  readonly seed: number;
  readonly rows: number;
  readonly columns: readonly { readonly name: string; readonly patterns: readonly string[] }[];
}

/** The Park-Miller generator, chosen because its products are exact in a float64, and so in any language. */
export function createDraw(seed: number): (choices: number) => number {
  let state = seed;
  return (choices) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % choices;
  };
}

/** A JSON array of rows. */
export function generateRows({ seed, rows, columns }: Recipe): string {
  const draw = createDraw(seed);
  const drawBetween = (_range: string, least: string, greatest: string): string =>
    String(Number(least) + draw(Number(greatest) - Number(least) + 1)).padStart(least.length, '0');
  const objects = Array.from({ length: rows }, (_, row) => {
    const members = columns.map(({ name, patterns }) => {
      const pattern = patterns[draw(patterns.length)].replaceAll('<row>', String(row));
      return `${JSON.stringify(name)}:${pattern.replace(/<(\d+)\.\.(\d+)>/g, drawBetween)}`;
    });
    return `{${members.join(',')}}`;
  });
  return `[${objects.join(',')}]`;
}
