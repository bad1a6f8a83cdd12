/** How the values in a body are spelled. */
export interface Spellings {
  /** Recognise amounts, dates, addresses and numbers in text. What is recognised may grow. */
  readonly lenient?: boolean;
  /** More spellings of null, in any column. */
  readonly null?: readonly string[];
  readonly decimalMark?: '.' | ',';
  readonly dateOrder?: 'dmy' | 'mdy';
  /** The start of the hundred years that two-digit years fall in. */
  readonly firstYear?: number;
  /** Each is a column, and a strptime pattern or `excel`. */
  readonly timeFormat?: readonly `${string}:${string}`[];
  /** The IANA zone of times that have no offset. */
  readonly timeZone?: string;
  /** Which instant a repeated or skipped local time means. */
  readonly ambiguousTime?: 'earlier' | 'later';
}
