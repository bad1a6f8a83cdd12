// Fastify over PostgreSQL for the longest prefix, with a prepared statement on a few pipelined connections.
// Its argument is PostgreSQL's port.
import Fastify from 'fastify';
import { connect } from './postgres.ts';

const sql = connect(Number(process.argv[2]), 4);
const app = Fastify();
app.get<{ Querystring: { key: string } }>('/v1/datasets/networks/asof', async ({ query: { key } }) => {
  const [row = null] = await sql`
    SELECT network, asn FROM networks WHERE network >>= ${key}::inet ORDER BY masklen(network) DESC LIMIT 1`;
  return { row };
});
console.log(await app.listen({ host: '127.0.0.1', port: 0 }));
