import { writeFileSync } from 'node:fs';
import { createApp } from '../src/http/app.ts';

const app = await createApp();
writeFileSync(new URL('../openapi.yaml', import.meta.url), (await app.inject('/openapi.yaml')).body);
await app.close();
