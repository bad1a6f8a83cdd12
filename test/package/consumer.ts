// Checked by tsc in a project that has installed the package. It is not run.
import { type AppOptions, createApp } from 'rankline';
import {
  Client,
  type Dataset,
  type Definition,
  JsonNumber,
  type NewRow,
  RanklineError,
  type Row,
} from 'rankline/client';

const options: AppOptions = { writeTokens: ['sesame'] };
const app = await createApp(options);
// @ts-expect-error the service's own state is not part of the package
app.rankline;
// @ts-expect-error nor are its tuning options
await createApp({ leafCapacity: 2 });

const NOTES = {
  columns: [
    { name: 'id', type: 'int64' },
    { name: 'note', type: 'json', nullable: true },
  ],
  sortBy: ['id'],
} as const satisfies Definition;
const notes: Dataset<typeof NOTES> = new Client({ url: await app.listen() }).dataset('notes', NOTES);
const written: NewRow<typeof NOTES> = { id: 1n, note: new JsonNumber('1e400') };
await notes.insert([written]).catch((error: unknown) => error instanceof RanklineError && error.code === 'timeout');
const [read]: Row<typeof NOTES>[] = (await notes.range()).rows;
read.id satisfies bigint;
// @ts-expect-error the types have not decayed to any
read.id satisfies number;
