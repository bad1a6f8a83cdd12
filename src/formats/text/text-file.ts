import { isAscii } from 'node:buffer';
import { invalidRequest, Refusal } from '../../base/errors.ts';
import type { Reservation } from '../../base/reservation.ts';
import type { FileHints, Upload } from '../upload.ts';
import { decoderFor } from './decoders.ts';
import { type Encoding, encodingOf, HEAD_BYTES } from './encoding.ts';
import { LineCounter } from './line-ends.ts';
import { checkReaches, lastFilledLine, throughLine } from './line-range.ts';
import { headOf, piecesOf } from './pieces.ts';
import { isWestern } from './western.ts';

/** An upload as text, whatever its encoding. It can be read any number of times, and none of it is kept. */
export class TextFile {
  readonly encoding: Encoding;
  readonly warnings: string[] = [];
  readonly #upload: Upload;
  readonly #reservation: Reservation;
  #lastLine: number | null = null;

  constructor(upload: Upload, reservation: Reservation, encoding: Encoding) {
    this.#upload = upload;
    this.#reservation = reservation;
    this.encoding = encoding;
    if (encoding.basis !== 'seen') return;
    this.warnings.push(`The text was read as ${encoding.name}; a charset in Content-Type can name another.`);
  }

  /** Takes the encoding that the upload states or shows, and otherwise UTF-8. */
  static async open(upload: Upload, reservation: Reservation): Promise<TextFile> {
    return new TextFile(upload, reservation, encodingOf(await headOf(upload, HEAD_BYTES), upload.charset));
  }

  /** As `open`, but Western text that states no encoding may be Windows-1252, as spreadsheets save it. */
  static async openSpreadsheet(upload: Upload, reservation: Reservation): Promise<TextFile> {
    const file = await TextFile.open(upload, reservation);
    if (file.encoding.name === 'windows-1252') await file.#warnIfUtf8();
    const badOffset = file.encoding.basis === 'assumed' ? (await file.#tryUtf8()).badOffset : null;
    if (badOffset === null) return file;
    if (await isWestern(piecesOf(upload, reservation))) {
      return new TextFile(upload, reservation, { name: 'windows-1252', markBytes: 0, basis: 'seen' });
    }
    const line = await file.#badLine(badOffset);
    const detail =
      `Line ${line} is not UTF-8, and the file is not plainly Windows-1252 either. ` +
      'Save it as UTF-8, or name its charset, as in Content-Type: text/csv; charset=windows-1251.';
    throw new Refusal('ambiguous_input', detail, { line });
  }

  /** Checks `firstLine`, and makes it end with `lastLine`. A negative one counts back from the last that is not blank. */
  async keepLines({ firstLine = 1, lastLine }: FileHints): Promise<void> {
    if (firstLine > 1) await checkReaches(this.pieces(), firstLine);
    if (lastLine !== undefined)
      this.#lastLine = lastLine > 0 ? lastLine : (await lastFilledLine(this.pieces())) + lastLine;
  }

  get isCut(): boolean {
    return this.#lastLine !== null;
  }

  /** Valid UTF-8 without a byte-order mark, in short pieces. Other work is let in between them. */
  pieces(): AsyncGenerator<Buffer> {
    return this.#lastLine === null ? this.#allPieces() : throughLine(this.#allPieces(), this.#lastLine);
  }

  async *#allPieces(): AsyncGenerator<Buffer> {
    const decoder = decoderFor(this.encoding.name);
    let offset = 0;
    for await (const piece of this.#encodedPieces()) {
      yield decoder.decode(piece) ?? (await this.#refuse(offset));
      offset += piece.length;
    }
    yield decoder.end() ?? (await this.#refuse(offset));
  }

  #encodedPieces(): AsyncGenerator<Buffer> {
    return piecesOf(this.#upload, this.#reservation, this.encoding.markBytes);
  }

  /** Some clients label all text ISO-8859-1. */
  async #warnIfUtf8(): Promise<void> {
    const { badOffset, isPlain } = await this.#tryUtf8();
    if (isPlain || badOffset !== null) return;
    this.warnings.push('The text was read as windows-1252, as its charset says, but it looks like UTF-8.');
  }

  /** Where the first piece that is not UTF-8 starts, and whether all before it is ASCII. */
  async #tryUtf8(): Promise<{ badOffset: number | null; isPlain: boolean }> {
    const decoder = decoderFor('utf-8');
    let offset = 0;
    let isPlain = true;
    for await (const piece of this.#encodedPieces()) {
      if (decoder.decode(piece) === null) return { badOffset: offset, isPlain };
      isPlain &&= isAscii(piece);
      offset += piece.length;
    }
    return { badOffset: decoder.end() === null ? offset : null, isPlain };
  }

  async #refuse(offset: number): Promise<never> {
    const line = await this.#badLine(offset);
    const name = this.encoding.name.toUpperCase();
    throw invalidRequest(`Line ${line} is not valid ${name}. Save the text as UTF-8, or name its charset.`, { line });
  }

  /** Decodes again, from `offset` on in parts that hold at most one line end, to find the line that fails. */
  async #badLine(offset: number): Promise<number> {
    const decoder = decoderFor(this.encoding.name);
    const counter = new LineCounter();
    let goodBytes = offset;
    for await (const piece of this.#encodedPieces()) {
      for (let start = 0; start < piece.length; ) {
        const end = goodBytes > 0 ? Math.min(piece.length, goodBytes) : partEnd(piece, start);
        const text = decoder.decode(piece.subarray(start, end));
        if (text === null) return counter.line;
        counter.add(text);
        goodBytes -= end - start;
        start = end;
      }
    }
    return counter.line;
  }
}

/** Control bytes make parts of their own, which sets line ends apart in UTF-16 too. */
function partEnd(piece: Buffer, start: number): number {
  let end = start + 1;
  while (piece[start] > 0x0d && end < piece.length && piece[end] > 0x0d) end++;
  return end;
}
