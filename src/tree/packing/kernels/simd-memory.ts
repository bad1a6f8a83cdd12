/** The most rows of a lane that the SIMD kernels take. */
export const MOST_ROWS = 1024;
export const MOST_TARGETS = 2048;

/** Where things are in the kernels' memory, in bytes. */
export const AT = {
  /** For each four bits of a mask, a vector of 32-bit lanes that are all ones or all zeros. */
  fourMasks: 0,
  /** The same for two bits and 64-bit lanes. */
  twoMasks: 256,
  /** Two floats or two words. */
  results: 320,
  mask: 384,
  /** A lane's fields, as they are packed, with room to read past them. */
  fields: 1024,
  /** The low words of a lane with over 32 bits. */
  lows: 6 * 1024,
  /** A word for each row. */
  steps: 11 * 1024,
  /** Two words for each row. */
  floats: 16 * 1024,
  /** For each target of a search: a float, a whole number of two words, and a word for the row that it finds. */
  targets: 24 * 1024,
  limits: 40 * 1024,
  found: 56 * 1024,
} as const;
