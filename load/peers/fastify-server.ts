// What a team would write in Rankline's place: Fastify over Redis sorted sets, on the same paths. It validates
// nothing, builds its JSON as strings and lets ioredis pipeline. Its argument is Redis's port.
import Fastify from 'fastify';
import { Redis } from 'ioredis';

interface Route {
  Params: { name: string };
  Querystring: Record<string, string>;
}

/** How a set holds a key, and so how to count the members before it and equal to it. */
interface Encoding {
  before(set: string, key: unknown): Promise<number>;
  equal(set: string, key: unknown): Promise<number>;
}

interface AmongFriends {
  id: string;
  where: { player: { in: string[] } };
}

type Submission = Record<'player' | 'country', string> & Record<'score' | 'total' | 'week', number>;

const JSON_TYPE = 'application/json';
const app = Fastify({ bodyLimit: 64 * 2 ** 20 });
app.get('/empty', (_request, reply) => void reply.type(JSON_TYPE).send('{}'));
if (process.argv[2] !== undefined) {
  const redis = new Redis({
    host: '127.0.0.1',
    port: Number(process.argv[2]),
    protocol: 2,
    enableAutoPipelining: true,
  });
  addSearches(redis);
  addPairs(redis);
  addLeaderboard(redis);
  addCounters(redis);
  addBoards(redis);
}
console.log(await app.listen({ host: '127.0.0.1', port: 0 }));

function addSearches(redis: Redis): void {
  const scores = (scoreOf: (key: string) => string | number): Encoding => ({
    before: (set, key) => redis.zcount(set, '-inf', `(${scoreOf(key as string)}`),
    equal: (set, key) => redis.zcount(set, scoreOf(key as string), scoreOf(key as string)),
  });
  // A score is a float64, so other keys are members of fixed width, ordered as text. A list joins with commas.
  const members: Encoding = {
    before: (set, key) => redis.zlexcount(set, '-', `(${key}`),
    equal: (set, key) => redis.zlexcount(set, `[${key}`, `[${key}`),
  };
  const numbers = scores((key) => key);
  const encodings: Record<string, Encoding> = {
    pairs: numbers,
    timestamp: scores(Date.parse),
    int64: members,
    composite: members,
    string: members,
    board: { ...numbers, before: (set, key) => redis.zcount(set, `(${key}`, '+inf') },
  };
  app.get<Route>('/v1/datasets/:name/search', async ({ params: { name }, query: { key } }, reply) => {
    const [lower, equal] = await Promise.all([encodings[name].before(name, key), encodings[name].equal(name, key)]);
    reply.type(JSON_TYPE);
    return `{"found":${equal > 0},"lower":${lower},"upper":${lower + equal}}`;
  });
  app.get<Route>('/v1/datasets/:name/lower', async ({ params: { name }, query: { key } }, reply) => {
    reply.type(JSON_TYPE);
    return `{"lower":${await encodings[name].before(name, key)}}`;
  });
  app.post<Route & { Body: { keys: unknown[] } }>('/v1/datasets/:name/search', async ({ params: { name }, body }) => ({
    lower: await Promise.all(body.keys.map((key) => encodings[name].before(name, key))),
  }));
}

function addPairs(redis: Redis): void {
  app.get<Route>('/v1/datasets/:name/range', async ({ params, query }, reply) => {
    const flat = await redis.zrangebyscore(params.name, query.gte, '+inf', 'WITHSCORES', 'LIMIT', 0, query.limit);
    let rows = '';
    for (let at = 0; at < flat.length; at += 2) rows += `${at ? ',' : ''}{"key":${flat[at + 1]},"value":${flat[at]}}`;
    reply.type(JSON_TYPE);
    return `{"rows":[${rows}]}`;
  });
  app.post<Route & { Body: { key: number; value: number }[] }>('/v1/datasets/:name/rows', async (request, reply) => {
    const [{ key, value }] = request.body;
    const inserted = await redis.zadd(request.params.name, key, value);
    reply.type(JSON_TYPE);
    return `{"inserted":${inserted}}`;
  });
}

/** Redis has no shared ranks, so this answers a position only. */
function addLeaderboard(redis: Redis): void {
  const standing = async (set: string, player: string, score: Promise<string | null>): Promise<string> => {
    const [points, position] = await Promise.all([score, redis.zrevrank(set, player)]);
    return `{"position":${position},"row":{"player":"${player}","score":${points}}}`;
  };
  app.get<Route>('/v1/datasets/:name/rank', ({ params: { name }, query: { id } }, reply) => {
    reply.type(JSON_TYPE);
    return standing(name, id, redis.zscore(name, id));
  });
  app.patch<Route & { Body: { id: string; add: { score: number } } }>('/v1/datasets/:name/rows', (request, reply) => {
    const { params, body } = request;
    reply.type(JSON_TYPE);
    return standing(params.name, body.id, redis.zincrby(params.name, body.add.score, body.id));
  });
}

/** A batch is pipelined, which is quicker than MULTI and not atomic. */
function addCounters(redis: Redis): void {
  app.post<{ Body: { player: string; score: number }[] }>('/v1/datasets/board/rows', async ({ body }, reply) => {
    const { length } = await Promise.all(body.map(({ player, score }) => redis.zincrby('board', score, player)));
    reply.type(JSON_TYPE);
    return `{"replaced":${length}}`;
  });
  app.post<{ Body: { ids: string[] } | AmongFriends }>('/v1/datasets/board/rank', async ({ body }, reply) => {
    reply.type(JSON_TYPE);
    if ('where' in body) return rankAmong(redis, body);
    const { ids } = body;
    const [scores, ...positions] = await Promise.all([
      redis.zmscore('board', ids),
      ...ids.map((id) => redis.zrevrank('board', id)),
    ]);
    return `{"positions":[${positions}],"rows":[${ids.map((id, at) => `{"player":"${id}","score":${scores[at]}}`)}]}`;
  });
}

/** A set for all scores, one for each country's, one for totals and one for the week's. The caller says the country. */
function addBoards(redis: Redis): void {
  app.post<{ Body: Submission[] }>('/v1/datasets/players/rows', async ({ body }, reply) => {
    const [{ player, country, score, total, week }] = body;
    await redis
      .multi()
      .zadd('score', score, player)
      .zadd(country, score, player)
      .zincrby('total', total, player)
      .zincrby('week', week, player)
      .exec();
    reply.type(JSON_TYPE);
    return '{"replaced":1}';
  });
}

async function rankAmong(redis: Redis, { id, where }: AmongFriends): Promise<string> {
  const players = where.player.in;
  const scores = await redis.zmscore('board', players);
  const own = Number(scores[players.indexOf(id)]);
  let [rank, count] = [1, 0];
  for (const score of scores) {
    if (score === null) continue;
    count++;
    if (Number(score) > own) rank++;
  }
  return `{"rank":${rank},"count":${count},"row":{"player":"${id}","score":${own}}}`;
}
