/** To follow "The body is". */
export const PARQUET =
  'Parquet, which the server does not read. Load it with the command "rankline load NAME file.parquet", or send it as Arrow or CSV';
