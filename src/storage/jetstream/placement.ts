import { quote, quoteList, Refusal } from '../../base/errors.ts';

export const DATASET_PATTERN = /^!?[\w.*-]{1,128}$/;

/** Which datasets a node holds: those that match some pattern, and none that starts with `!`. */
export class Placement {
  readonly #patterns: readonly string[];
  readonly #held: readonly string[][];
  readonly #excluded: readonly string[][];

  constructor(patterns: readonly string[] = ['*']) {
    const held = patterns.filter((pattern) => !pattern.startsWith('!'));
    this.#patterns = patterns;
    this.#held = (held.length > 0 ? held : ['*']).map((pattern) => pattern.split('*'));
    this.#excluded = patterns
      .filter((pattern) => pattern.startsWith('!'))
      .map((pattern) => pattern.slice(1).split('*'));
  }

  holds(name: string): boolean {
    const isMatch = (pieces: readonly string[]): boolean => matches(pieces, name);
    return this.#held.some(isMatch) && !this.#excluded.some(isMatch);
  }

  refusalFor(name: string): Refusal | null {
    if (this.holds(name)) return null;
    const detail = `This node holds ${quoteList(this.#patterns)} (--datasets); ask one that holds ${quote(name)}.`;
    return new Refusal('dataset_not_held', detail);
  }
}

/** `pieces` are the texts between the stars. A regular expression with many stars could backtrack for ages. */
function matches(pieces: readonly string[], name: string): boolean {
  if (pieces.length === 1) return name === pieces[0];
  if (!name.startsWith(pieces[0])) return false;
  let from = pieces[0].length;
  for (const piece of pieces.slice(1, -1)) {
    const at = name.indexOf(piece, from);
    if (at < 0) return false;
    from = at + piece.length;
  }
  return name.slice(from).endsWith(pieces[pieces.length - 1]);
}
