import { markdownTable, median, rounded } from '../support/figures.ts';

/** What one contender scored in each round. */
export interface Figure {
  readonly name: string;
  readonly unit: 'requests/s' | 'ms' | 'µs' | 'B a row';
  readonly rounds: readonly number[];
}

/** The median, and half the distance from the least round to the greatest. */
export function describeFigure({ rounds, unit }: Figure): string {
  const middle = median(rounds);
  const spread = Math.round((50 * (Math.max(...rounds) - Math.min(...rounds))) / middle);
  return `${rounded(middle)} ${unit}${rounds.length > 1 ? ` ±${spread}%` : ''}`;
}

/** The figure with the best median, or undefined of none. */
export function bestOf(figures: readonly Figure[]): Figure | undefined {
  const merit = ({ rounds, unit }: Figure): number => median(rounds) * (unit === 'requests/s' ? 1 : -1);
  return figures.toSorted((one, other) => merit(other) - merit(one))[0];
}

/** How many times better Rankline did. Round by round, since the machine's speed drifts. */
export function ratiosOf(ours: Figure, other: Figure): number[] {
  return ours.rounds.map((own, round) => (own / other.rounds[round]) ** (ours.unit === 'requests/s' ? 1 : -1));
}

export function verdict(isMet: boolean): string {
  return isMet ? 'met' : '**missed**';
}

/** The tables of one case. */
export class Report {
  readonly #tables = new Map<string, string[][]>();
  readonly #notes = new Set<string>();

  /** Rows with the same header share a table. */
  row(header: readonly string[], cells: string[]): void {
    const key = JSON.stringify(header);
    this.#tables.set(key, [...(this.#tables.get(key) ?? []), cells]);
  }

  /** The ratio is how many times better Rankline did, and `target` the least that it should be. */
  compare(work: string, ours: Figure, other: Figure | undefined, target?: number): void {
    const header = ['Work', 'Rankline', 'Beside', 'Its figure', 'Ratio', 'Target', 'Verdict'];
    if (other === undefined) {
      this.row(header, [work, describeFigure(ours), 'skipped', '', '', '', '']);
      return;
    }
    const ratios = ratiosOf(ours, other);
    const ratio = median(ratios);
    const spread = `${rounded(ratio)}x (${rounded(Math.min(...ratios))} to ${rounded(Math.max(...ratios))})`;
    const judged = target === undefined ? ['', ''] : [`${rounded(target)}x`, verdict(ratio >= target)];
    this.row(header, [work, describeFigure(ours), other.name, describeFigure(other), spread, ...judged]);
  }

  note(text: string): void {
    this.#notes.add(text);
  }

  toMarkdown(): string {
    const tables = [...this.#tables].map(([header, rows]) => markdownTable(JSON.parse(header), rows));
    return [...tables, ...this.#notes].join('\n\n');
  }
}
