import { ZSTDDecoder } from 'zstddec/stream';
import type { Reservation } from '../../base/reservation.ts';
import type { Steps } from '../../base/steps.ts';
import { damaged } from './faults.ts';

/** The parts of libzstd that are used. Pointers are offsets into `memory`. */
interface Library {
  readonly memory: { readonly buffer: ArrayBuffer };
  malloc(bytes: number): number;
  free(pointer: number): void;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  /** 0 at the end of a frame, and negative on an error. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

// TypeScript declares this global only with the browser's.
declare const WebAssembly: {
  readonly Instance: new (module: object, imports: object) => { readonly exports: Library };
};

const IMPORTS = { env: { emscripten_notify_memory_growth: (): void => undefined } };
const PIECE_BYTES = 128 * 1024;
/** libzstd's descriptor of a buffer is three words: address, size and position. */
const DESCRIPTOR_BYTES = 12;

let compiled: Promise<object> | undefined;

/**
 * `zstddec` supplies libzstd as WebAssembly. Its own wrapper ignores libzstd's errors, looping for ever on damaged
 * input, and shares one memory that never shrinks. So only its compiled module is taken.
 */
function compile(): Promise<object> {
  return new Promise((resolve, reject) => {
    const loader = new ZSTDDecoder();
    loader._init = ({ module }): void => resolve(module);
    loader.init().catch(reject);
  });
}

/** Making an instance costs more than a small body does, so one whose memory has not grown waits for the next. */
let spare: Library | undefined;

/** Gives a function that fills `output` exactly from Zstandard frames. Memory that it grows is freed with it. */
export async function zstdDecoder(reservation: Reservation): Promise<(input: Uint8Array, output: Uint8Array) => Steps> {
  compiled ??= compile();
  const module = await compiled;
  let grown: Library | undefined;
  return function* decode(input, output): Steps {
    const library = grown ?? spare ?? new WebAssembly.Instance(module, IMPORTS).exports;
    if (library === spare) spare = undefined;
    const before = library.memory.buffer.byteLength;
    const isSound = yield* decompress(library, input, output, reservation);
    if (library === grown || library.memory.buffer.byteLength > before) grown = library;
    else spare = library;
    if (!isSound) throw damaged('a buffer does not decompress as Zstandard to its stated size');
  };
}

function* decompress(
  library: Library,
  input: Uint8Array,
  output: Uint8Array,
  reservation: Reservation,
): Steps<boolean> {
  const { memory } = library;
  let reservedBytes = memory.buffer.byteLength;
  const context = library.ZSTD_createDCtx();
  const source = library.malloc(2 * (DESCRIPTOR_BYTES + PIECE_BYTES));
  const target = source + DESCRIPTOR_BYTES;
  const sourceBytes = target + DESCRIPTOR_BYTES;
  const targetBytes = sourceBytes + PIECE_BYTES;
  try {
    for (let read = 0, written = 0; ; yield) {
      const piece = input.subarray(read, read + PIECE_BYTES);
      new Uint8Array(memory.buffer).set(piece, sourceBytes);
      new Int32Array(memory.buffer, source, 6).set([sourceBytes, piece.length, 0, targetBytes, PIECE_BYTES, 0]);
      const status = library.ZSTD_decompressStream(context, target, source);
      // A frame's window, at most 128 MiB, has only been mapped so far: it is paid for before it fills.
      if (memory.buffer.byteLength > reservedBytes) reservation.reserve(memory.buffer.byteLength - reservedBytes);
      reservedBytes = memory.buffer.byteLength;
      const [, , consumed, , , produced] = new Int32Array(memory.buffer, source, 6);
      if (status < 0 || consumed + produced === 0 || written + produced > output.length) return false;
      output.set(new Uint8Array(memory.buffer, targetBytes, produced), written);
      read += consumed;
      written += produced;
      if (status === 0 && written === output.length) return true;
    }
  } finally {
    library.free(source);
    library.ZSTD_freeDCtx(context);
  }
}
