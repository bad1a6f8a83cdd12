/** The style sheet pads cells by this much. */
const PADDING_PX = 28;
/** When the columns do not all fit, none is wider than this. */
const CROWDED_PX = 380;

const pen = document.createElement('canvas').getContext('2d');

function textWidth(text: string, font: string): number {
  if (pen === null) return text.length * 8;
  pen.font = font;
  return Math.ceil(pen.measureText(text).width) + 1;
}

function fontOf(element: Element): string {
  const { fontWeight, fontSize, fontFamily } = getComputedStyle(element);
  return `${fontWeight} ${fontSize} ${fontFamily}`;
}

/** How wide each column must be for nothing in it to be cut. Widths only grow, so columns hold still while rows pass. */
export class ColumnWidths {
  readonly #needed = new Map<string, number>();

  /** Takes in a column's heading, whose lines have their own fonts, and the cells that are drawn. */
  measure(name: string, heading: Element, cells: readonly Element[]): number {
    const font = cells.length === 0 ? '' : fontOf(cells[0]);
    const widths = [
      ...Array.from(heading.children, (line) => textWidth(line.textContent, fontOf(line))),
      ...cells.map((cell) => textWidth(cell.textContent, font)),
    ];
    const needed = Math.max(this.#needed.get(name) ?? 0, PADDING_PX + Math.max(0, ...widths));
    this.#needed.set(name, needed);
    return needed;
  }
}

export function sum(widths: readonly number[]): number {
  return widths.reduce((total, width) => total + width, 0);
}

/** Cuts the widest columns, and only as far as they must be to fit. */
export function fitted(needed: readonly number[], room: number): number[] {
  const widths = needed.map((width) => Math.min(width, CROWDED_PX));
  let spare = Math.max(0, room - sum(widths));
  const cut = [...needed.keys()].filter((index) => needed[index] > CROWDED_PX).sort((a, b) => needed[a] - needed[b]);
  for (const [done, index] of cut.entries()) {
    const share = Math.min(needed[index] - CROWDED_PX, Math.floor(spare / (cut.length - done)));
    widths[index] += share;
    spare -= share;
  }
  return widths;
}
