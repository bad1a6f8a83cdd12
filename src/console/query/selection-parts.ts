import { axisDepth, isText, type KeyColumn } from '../dataset.ts';
import { field, select, textInput } from '../dom.ts';
import { chosen, fitWidth, optional, type Part, type Scope, type Shown, takeInto } from './part.ts';
import { takesSelection } from './query.ts';

const hasLimits: Shown = ({ route, on }) => takesSelection(route) && on !== undefined;

/** The choice of the sort column that limits apply to. */
export class OnPart implements Part {
  readonly element: HTMLElement;
  /** The column stays the next after the key while this is less. */
  wantedDepth = 0;
  readonly #key: readonly KeyColumn[];
  readonly #choice: HTMLSelectElement;

  constructor(key: readonly KeyColumn[]) {
    this.#key = key;
    this.#choice = select(key.map(({ name }) => name));
    this.#choice.oninput = () => {
      this.wantedDepth = this.#choice.selectedIndex;
    };
    this.element = field('Along', this.#choice);
  }

  isShown({ route, keyLength }: Scope): boolean {
    return takesSelection(route) && keyLength < this.#key.length - 1;
  }

  pairs({ keyLength, depth }: Scope): [string, string][] {
    return depth > keyLength ? [['on', this.#key[depth].name]] : [];
  }

  take(given: URLSearchParams, { keyLength }: Scope): void {
    const depth = this.#key.findIndex(({ name }) => name === given.get('on'));
    if (depth >= keyLength && takeInto(this.#choice, given, 'on')) this.wantedDepth = depth;
  }

  arrange({ keyLength, depth }: Scope): void {
    for (const option of this.#choice.options) option.disabled = option.index < keyLength;
    this.#choice.selectedIndex = depth;
  }

  reset(): void {
    this.wantedDepth = 0;
  }

  /** Moves on to a column that has distances, if there is one. */
  seekDistances({ depth }: Scope): void {
    const found = axisDepth(this.#key, depth);
    if (found > depth) this.wantedDepth = found;
  }
}

function limit(label: string, kinds: Record<string, string>): Part {
  const input = textInput();
  const part = chosen(label, kinds, input, hasLimits);
  return {
    ...part,
    arrange({ on }): void {
      part.caption.textContent = `${on?.name} ${label.toLowerCase()}`;
      fitWidth(input, on);
    },
  };
}

export function selectionParts(): Part[] {
  const takesPrefix: Shown = (scope) => hasLimits(scope) && scope.on !== undefined && isText(scope.on);
  const count = textInput({ placeholder: 'all', className: 'short' });
  const keep = chosen('Rows to keep', { head: 'first', tail: 'last' }, count, ({ route }) => takesSelection(route));
  const arrange = ({ depth, keyLength }: Scope): void => {
    keep.caption.textContent = depth > keyLength ? 'Rows to keep, of each' : 'Rows to keep';
  };
  return [
    limit('From', { gte: '≥', gt: '>' }),
    limit('To', { lt: '<', lte: '≤' }),
    optional('startsWith', 'Starts with', textInput({ className: 'short' }), takesPrefix),
    { ...keep, arrange },
  ];
}
