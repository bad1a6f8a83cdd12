// The build replaces this module with the bytes that it makes, so only a run from source needs the assembler.

import wabt from 'wabt';
import { SOURCE } from './simd-source.ts';

const parsed = (await wabt()).parseWat('kernels.wat', SOURCE);
parsed.validate();

export const binary: Uint8Array = parsed.toBinary({}).buffer;
