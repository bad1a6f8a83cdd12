import type { Reservation } from '../../base/reservation.ts';
import type { Column } from '../../dataset/definition.ts';
import type { Summary, TreeSummarizer } from '../../tree/summaries/summary.ts';
import type { Tree } from '../../tree/tree.ts';
import type { Cell, Form } from '../answer-columns.ts';

/** Something to be said of a column's values in some rows. Adding one is a file like the others here, and a line in `measures.ts`. */
export interface Measure<Kept extends Summary = Summary> {
  readonly description: string;
  /** The types that it takes, in words, and whether it takes this column's. Left out if it takes all. */
  readonly takes?: { readonly types: string; test(column: Column): boolean };
  /** Measures that share this function share its work. */
  summarizer(tree: Tree, column: Column, reservation: Reservation): TreeSummarizer<Kept>;
  /** How its result is read from a summary, and what that cell then is. */
  reading(column: Column): { readonly form: Form; read(summary: Kept): Cell };
}
