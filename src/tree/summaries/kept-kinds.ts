/** As much of a summary as the branch that keeps it knows. */
interface KeptSummary {
  readonly bytes: number;
}

/** A summary's place in its branch, and its share of the branch's own. */
const SLOT_BYTES = 16;

/** A kind of summary that a tree's branches may hold. */
export class KeptKind {
  #bytes: number;
  #count = 1;

  constructor(empty: KeptSummary) {
    this.#bytes = empty.bytes;
  }

  get bytesPerLeaf(): number {
    return SLOT_BYTES + Math.round(this.#bytes / this.#count);
  }

  note(summary: KeptSummary): void {
    this.#bytes += summary.bytes;
    this.#count++;
  }
}

/** The summaries of one kind in one branch. Those that are missing are worked out when they are next asked for. */
export interface BranchSummaries {
  readonly children: (KeptSummary | undefined)[];
  all: KeptSummary | undefined;
}
