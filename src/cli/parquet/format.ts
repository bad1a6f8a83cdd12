// Numbers fixed by the Parquet format, in parquet.thrift: the fields of its structs, and the members of its enums.

export const MAGIC = Buffer.from('PAR1');
export const ENCRYPTED_MAGIC = Buffer.from('PARE');
/** The footer's length, and the magic again. */
export const TRAILER_BYTES = 8;
/** The key of file metadata under which Arrow's writers keep their schema, as a message in base64. */
export const ARROW_SCHEMA_KEY = 'ARROW:schema';

export const FileField = { version: 1, schema: 2, rows: 3, groups: 4, metadata: 5, encryption: 8 } as const;
export const EntryField = { key: 1, value: 2 } as const;
export const ElementField = { type: 1, length: 2, name: 4, children: 5, converted: 6, logical: 10 } as const;
export const GroupField = { chunks: 1, bytes: 2, rows: 3 } as const;
export const ChunkField = { file: 1, offset: 2, pages: 3 } as const;
export const PagesField = {
  type: 1,
  encodings: 2,
  path: 3,
  codec: 4,
  values: 5,
  bytes: 6,
  storedBytes: 7,
  dataOffset: 9,
  dictionaryOffset: 11,
  statistics: 12,
  sizes: 16,
} as const;
export const SizesField = { textBytes: 1 } as const;
export const TimestampField = { isUtc: 1, unit: 2 } as const;

export const Physical = { int96: 3, fixedByteArray: 7 } as const;
export const Codec = { lzo: 3 } as const;
export const Unit = { ms: 1, ns: 3 } as const;

/** What a type's values stand for, by number: as a logical type, and as the converted type that older writers give. */
export const ANNOTATIONS = {
  ENUM: { logical: 4, converted: 4 },
  TIMESTAMP: { logical: 8, converted: null },
  JSON: { logical: 12, converted: 19 },
  BSON: { logical: 13, converted: 20 },
  UUID: { logical: 14, converted: null },
  VARIANT: { logical: 16, converted: null },
  GEOMETRY: { logical: 17, converted: null },
  GEOGRAPHY: { logical: 18, converted: null },
  INTERVAL: { logical: null, converted: 21 },
} as const;

export type Annotation = keyof typeof ANNOTATIONS;
