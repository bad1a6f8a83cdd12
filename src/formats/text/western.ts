import { isAscii } from 'node:buffer';
import { fromWindows1252 } from './decoders.ts';

// A run is consecutive bytes over 0x7f, with `a`, `A` or a space at each end for the kind of its neighbour.
const LONGEST_RUN = 8;
const TOLERATED_ODD_SHARE = 0.02;
const ODD_RUNS_THAT_SETTLE_IT = 1000;
const MAX_REMEMBERED_RUNS = 4096;

/** Matched as Latin-1: bytes that Windows-1252 lacks, and UTF-8 for Latin letters, punctuation and emoji. */
const NEVER_WESTERN = /[\x81\x8d\x8f\x90\x9d]|[\xc2-\xc5][\x80-\xbf]|[\xe2\xef\xf0][\x80-\xbf]{2}/;
const LETTER = '[À-ÖØ-öø-ÿŠŒŽšœžŸ]';
/** What other code pages look like when they are read as Windows-1252. */
const ODD = new RegExp(
  [
    // Cyrillic, Greek, Hebrew, Arabic, Thai: words with no ASCII letter.
    `^ .*${LETTER}{2}.* $|${LETTER}{4}`,
    // Chinese, Japanese, Korean: letters and signs jumbled.
    `${LETTER}[¡-©«¬¯-±µ¶¸¼-¿×÷‹†‡‰•]|[¢-¥§©¬®-´¶-º¼-¾×÷›]${LETTER}|[ƒˆ˜¤¦¨¯¸]`,
    '(?!¡¿)([¡-ª¬-º¼-¿])(?!\\1)[¡-ª¬-º¼-¿]',
    // Central European, DOS and Mac: a sign or a capital within a word.
    `^[aA][‚„†‡‰‹›“”•¡-©«¬°-³µ¶¹¼-¿÷]+a$|^a[À-ÖØ-ÞŠŒŽŸ]|Ÿa$|[£¥]a$`,
  ].join('|'),
);

/** Whether bytes that are not UTF-8 plainly are Western text in Windows-1252, judged by all of them. */
export async function isWestern(pieces: AsyncIterable<Buffer>): Promise<boolean> {
  const judge = new RunJudge();
  for await (const piece of pieces) {
    judge.add(piece);
    if (judge.isRuledOut) return false;
  }
  judge.add(Buffer.from('\n'));
  return !judge.isRuledOut && judge.oddRuns <= judge.runs * TOLERATED_ODD_SHARE;
}

class RunJudge {
  runs = 0;
  oddRuns = 0;
  isRuledOut = false;
  #run = '';
  #previous = 0;
  readonly #isOdd = new Map<string, boolean>();

  add(piece: Buffer): void {
    if (this.#run === '' && isAscii(piece)) {
      this.#previous = piece[piece.length - 1];
      return;
    }
    for (let at = 0; at < piece.length; at++) {
      const code = piece[at];
      if (code < 0x80) {
        if (this.#previous >= 0x80) this.#endRun(code);
      } else if (this.#run.length <= LONGEST_RUN) {
        this.#run = (this.#run || neighbour(this.#previous)) + String.fromCharCode(code);
      }
      this.#previous = code;
    }
  }

  #endRun(next: number): void {
    const run = this.#run + neighbour(next);
    this.#run = '';
    let isOdd = this.#isOdd.get(run);
    if (isOdd === undefined) {
      this.isRuledOut ||= NEVER_WESTERN.test(run);
      isOdd = ODD.test(fromWindows1252(run));
      if (this.#isOdd.size < MAX_REMEMBERED_RUNS) this.#isOdd.set(run, isOdd);
    }
    this.runs++;
    if (isOdd) this.oddRuns++;
    this.isRuledOut ||= this.oddRuns > ODD_RUNS_THAT_SETTLE_IT && this.oddRuns * 2 > this.runs;
  }
}

function neighbour(code: number): string {
  if (code >= 0x61 && code <= 0x7a) return 'a';
  return code >= 0x41 && code <= 0x5a ? 'A' : ' ';
}
