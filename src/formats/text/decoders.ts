import { isAscii, isUtf8 } from 'node:buffer';

/** Turns pieces cut anywhere into UTF-8. Both methods give null for bytes that the encoding does not have. */
export interface Decoder {
  decode(piece: Buffer): Buffer | null;
  end(): Buffer | null;
}

const NOTHING: Buffer = Buffer.alloc(0);

// Some releases of Node decode windows-1252 as Latin-1, which has no characters here. The five gaps stay controls.
const FROM_0X80 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export function fromWindows1252(latin1: string): string {
  return latin1.replace(/[\x80-\x9f]/g, (character) => FROM_0X80[character.charCodeAt(0) - 0x80]);
}

/** The standard name of an encoding that a `charset` may name, or null. */
export function encodingNamed(label: string): string | null {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return null;
  }
}

export function decoderFor(encoding: string): Decoder {
  if (encoding === 'utf-8') return new Utf8Checker();
  if (encoding !== 'windows-1252') return new StandardDecoder(encoding);
  return {
    decode: (piece) => (isAscii(piece) ? piece : Buffer.from(fromWindows1252(piece.toString('latin1')))),
    end: () => NOTHING,
  };
}

/** Passes valid UTF-8 through, without the string that `TextDecoder` would make of it. */
class Utf8Checker implements Decoder {
  #unfinished = NOTHING;

  decode(piece: Buffer): Buffer | null {
    const bytes = this.#unfinished.length === 0 ? piece : Buffer.concat([this.#unfinished, piece]);
    const whole = bytes.subarray(0, wholeCharactersEnd(bytes));
    this.#unfinished = bytes.subarray(whole.length);
    return isUtf8(whole) ? whole : null;
  }

  end(): Buffer | null {
    return this.#unfinished.length === 0 ? NOTHING : null;
  }
}

function wholeCharactersEnd(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const code = bytes[bytes.length - back];
    if (code < 0x80) break;
    if (code < 0xc0) continue;
    const size = code < 0xe0 ? 2 : code < 0xf0 ? 3 : 4;
    return size > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

class StandardDecoder implements Decoder {
  readonly #decoder: InstanceType<typeof TextDecoder>;

  constructor(encoding: string) {
    this.#decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  }

  decode(piece: Buffer): Buffer | null {
    return this.#decode(piece, true);
  }

  end(): Buffer | null {
    return this.#decode(NOTHING, false);
  }

  #decode(piece: Buffer, stream: boolean): Buffer | null {
    try {
      return Buffer.from(this.#decoder.decode(piece, { stream }));
    } catch (error) {
      if (error instanceof TypeError) return null;
      throw error;
    }
  }
}
