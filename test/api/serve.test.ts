import { once } from 'node:events';
import { get } from 'node:http';
import { afterAll, expect, test } from 'vitest';
import { CALLS } from '../../src-main/api/calls.ts';
import { connect } from '../../src-main/api/client.ts';
import { encode } from '../../src-main/api/codec.ts';
import { serve } from '../../src-main/serve/serve.ts';
import { Workbench } from '../../src-main/workbench/workbench.ts';
import { eventually, refusalOf } from '../support/workbench.ts';

const workbench = new Workbench();
const server = await serve(workbench, 0);
afterAll(() => server.close());

const { origin, port, hostname, searchParams } = new URL(server.address);
const authorization = `Bearer ${searchParams.get('token')}`;
const post = (name, headers, body = encode({})) =>
  fetch(`${origin}/api/${name}`, { method: 'POST', headers, body });

/** fetch would not send another Host, nor a path with dots in it. */
async function statusOf(path, headers) {
  const [response] = await once(get({ host: hostname, port, path, headers }), 'response');
  response.destroy();
  return response.statusCode;
}

test('it listens on loopback, under a strict policy', async () => {
  expect(hostname).toBe('127.0.0.1');
  const { status, headers } = await post('state', { authorization });
  expect(status).toBe(200);
  expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(headers.get('access-control-allow-origin')).toBeNull();
});

test('the page, the events and every call need the token', async () => {
  for (const path of ['/', '/?token=', '/?token=wrong', '/index.html', '/api/events']) {
    expect(await statusOf(path), path).toBe(401);
  }
  for (const name of Object.keys(CALLS))
    expect((await post(name, { authorization: 'Bearer x' })).status, name).toBe(401);
});

test('another host name or origin is refused even with the token', async () => {
  expect(await statusOf('/api/events', { authorization, host: `other.invalid:${port}` })).toBe(403);
  for (const other of ['http://other.invalid', 'null', 'http://127.0.0.1:1']) {
    expect((await post('state', { authorization, origin: other })).status, other).toBe(403);
  }
  expect((await post('state', { authorization, origin })).status).toBe(200);
});

test('a forwarded port works', async () => {
  const headers = { authorization, host: 'localhost:9000', origin: 'http://localhost:9000' };
  expect(await statusOf('/api/events', headers)).toBe(200);
});

test("only the window's own files are served", async () => {
  for (const path of [
    '/assets/../../../package.json',
    '/assets/..%2F..%2F..%2Fpackage.json',
    '/assets/..%5Cindex.html',
  ]) {
    expect(await statusOf(path, { authorization }), path).toBe(404);
  }
});

test('every call validates its input', async () => {
  for (const name of Object.keys(CALLS)) {
    expect((await post(name, { authorization }, encode({ surprise: 1 }))).status, name).toBe(400);
  }
  expect((await post('state', { authorization }, 'not the codec')).status).toBe(400);
  expect((await post('constructor', { authorization })).status).toBe(404);
  const { api } = connect(server.address);
  await expect(api.run({ settings: { seed: -1 } })).rejects.toThrow(/run\.settings\.seed/);
  expect(await refusalOf(api.undo())).toBe('project.none');
});

test('a connection opens with the log and the state', async () => {
  const types = [];
  const stop = connect(server.address).listen(({ type }) => types.push(type));
  await eventually(() => types).toEqual(['log', 'state']);
  stop();
});

test('a port in use is reported', async () => {
  expect(await refusalOf(serve(workbench, Number(port)))).toBe('serve.port');
});
