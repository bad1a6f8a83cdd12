/** Is told of memory before it is taken, and throws if there is none. */
export interface Room {
  reserve(bytes: number): void;
}
