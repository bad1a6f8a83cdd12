import { ZSTDDecoder } from 'zstddec/stream';
import type { Steps } from '../../base/steps.ts';
import type { Allowance } from '../upload.ts';
import { damaged } from './faults.ts';

/** The parts of libzstd that are used. Pointers are offsets into `memory`. */
interface Library {
  readonly memory: { readonly buffer: ArrayBuffer };
  malloc(bytes: number): number;
  ZSTD_createDCtx(): number;
  /** 0 at the end of a frame, and negative on an error. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

// TypeScript declares this global only with the browser's.
declare const WebAssembly: {
  instantiate(module: object, imports: object): Promise<{ readonly exports: Library }>;
};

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

/** Gives a function that fills `output` exactly from Zstandard frames. Its memory is freed with it. */
export async function zstdDecoder(allowance: Allowance): Promise<(input: Uint8Array, output: Uint8Array) => Steps> {
  compiled ??= compile();
  const imports = { env: { emscripten_notify_memory_growth: (): void => undefined } };
  const { exports: library } = await WebAssembly.instantiate(await compiled, imports);
  const context = library.ZSTD_createDCtx();
  const source = library.malloc(2 * (DESCRIPTOR_BYTES + PIECE_BYTES));
  const target = source + DESCRIPTOR_BYTES;
  const sourceBytes = target + DESCRIPTOR_BYTES;
  const targetBytes = sourceBytes + PIECE_BYTES;
  let reservedBytes = library.memory.buffer.byteLength;

  return function* decode(input, output): Steps {
    let read = 0;
    let written = 0;
    for (let status = 1; status !== 0 || written < output.length; yield) {
      const piece = input.subarray(read, read + PIECE_BYTES);
      new Uint8Array(library.memory.buffer).set(piece, sourceBytes);
      new Int32Array(library.memory.buffer, source, 6).set([sourceBytes, piece.length, 0, targetBytes, PIECE_BYTES, 0]);
      status = library.ZSTD_decompressStream(context, target, source);
      const { buffer } = library.memory;
      // A frame's window, at most 128 MiB, has only been mapped so far: it is paid for before it fills.
      if (buffer.byteLength > reservedBytes) allowance.reserve(buffer.byteLength - reservedBytes);
      reservedBytes = buffer.byteLength;
      const [, , consumed, , , produced] = new Int32Array(buffer, source, 6);
      if (status < 0 || consumed + produced === 0 || written + produced > output.length) {
        throw damaged('a buffer does not decompress as Zstandard to its stated size');
      }
      output.set(new Uint8Array(buffer, targetBytes, produced), written);
      read += consumed;
      written += produced;
    }
  };
}
