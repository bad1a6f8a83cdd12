// Leases jobs and finishes them until none is left, printing what it was answered. One that hangs stops at its first lease.

const [url, worker, mode] = process.argv.slice(2);
const LEASE_TICKS = 100;

async function call(method, path, body) {
  const headers = body && { 'content-type': 'application/json' };
  return (await fetch(`${url}/v1/datasets/${path}`, { method, headers, body: JSON.stringify(body) })).json();
}

// The test sets the time, so that no lease ends by chance.
const now = async () => (await call('GET', 'clock/range')).rows[0].now;

while ((await call('GET', 'jobs')).count > 0) {
  const time = await now();
  const lease = { lte: time, limit: 3, set: { due: time + LEASE_TICKS, worker }, add: { tries: 1 }, returning: true };
  const { version, rows } = await call('PATCH', 'jobs/rows', lease);
  for (const { job, tries } of rows) console.log(JSON.stringify({ event: 'leased', job, tries, time, version }));
  if (rows.length === 0) await new Promise((resolve) => setTimeout(resolve, 20));
  else if (mode === 'hang') await new Promise(() => setInterval(() => {}, 1000));
  for (const { job, tries } of rows) {
    const { deleted } = await call('DELETE', 'jobs/rows', { id: job, if: { worker, tries } });
    console.log(JSON.stringify({ event: deleted === 1 ? 'finished' : 'lost', job }));
  }
}
