import { PlainKernels } from './plain-kernels.ts';
import { SimdKernels } from './simd-kernels.ts';

function bestKernels(): PlainKernels {
  try {
    return new SimdKernels();
  } catch {
    // A processor without SIMD, or too little address space for WebAssembly. The answers are the same.
    return new PlainKernels();
  }
}

export const kernels = bestKernels();
