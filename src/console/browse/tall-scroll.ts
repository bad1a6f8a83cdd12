/** Browsers cap an element's height, some at 17 million device pixels: 600,000 rows, or fewer on a dense screen. */
const MAX_SHEET_PX = 4_000_000;
/** This much at each end scrolls true to scale, so a wheel reaches the first and last rows without a jump. */
const TRUE_SCALE_PX = 100_000;
/** Less than one pixel of the scroll bar stands for, and more than a wheel or a finger moves in one frame. */
const JUMP_PX = 2000;
const SETTLE_MS = 200;

/** Maps [0, from] onto [0, to], stretching only the middle. */
function rescale(value: number, from: number, to: number): number {
  if (from === to || value <= TRUE_SCALE_PX) return value;
  if (value >= from - TRUE_SCALE_PX) return to - (from - value);
  return TRUE_SCALE_PX + ((value - TRUE_SCALE_PX) * (to - 2 * TRUE_SCALE_PX)) / (from - 2 * TRUE_SCALE_PX);
}

/** Native scrolling over content of any height. The bar moves in proportion, and a wheel or finger pixel for pixel. */
export class TallScroll {
  /** How far down the content the view is. */
  offset = 0;
  readonly #scroller: HTMLElement;
  readonly #sheet: HTMLElement;
  #contentRange = 0;
  #barRange = 0;
  #lastTop = 0;
  #settling = 0;

  constructor(scroller: HTMLElement, sheet: HTMLElement, onScroll: () => void) {
    this.#scroller = scroller;
    this.#sheet = sheet;
    scroller.addEventListener('scroll', () => {
      this.#follow();
      onScroll();
    });
  }

  resize(contentPx: number): void {
    const sheetPx = Math.min(contentPx, MAX_SHEET_PX);
    this.#sheet.style.height = `${sheetPx}px`;
    this.#contentRange = Math.max(0, contentPx - this.#scroller.clientHeight);
    this.#barRange = Math.max(0, sheetPx - this.#scroller.clientHeight);
    this.moveTo(this.offset);
  }

  moveTo(offset: number): void {
    this.offset = Math.max(0, Math.min(this.#contentRange, offset));
    this.#scroller.scrollTop = rescale(this.offset, this.#contentRange, this.#barRange);
    this.#lastTop = this.#scroller.scrollTop;
  }

  #follow(): void {
    const top = this.#scroller.scrollTop;
    const moved = top - this.#lastTop;
    this.#lastTop = top;
    if (moved === 0) return;
    const isJump = Math.abs(moved) > JUMP_PX;
    const offset = isJump ? rescale(top, this.#barRange, this.#contentRange) : this.offset + moved;
    this.offset = Math.max(0, Math.min(this.#contentRange, offset));
    clearTimeout(this.#settling);
    if (isJump || this.#barRange === this.#contentRange) return;
    // Small steps move the bar too far. Putting it back at once would stop a flick.
    this.#settling = setTimeout(() => {
      this.#follow();
      this.moveTo(this.offset);
    }, SETTLE_MS);
  }
}
