import { createParser } from 'eventsource-parser';
import { createToken } from '#access';
import { actor, newStore } from './database.js';
import { startGavel, until } from './gavel.js';

const started: any[] = [];

/** Starts a command that runs until it is stopped, and waits for it to say `ready`. */
export async function startLasting(args, env, ready, options = {}) {
  const run = startGavel(args, env, options);
  started.push(run);
  await until(() => ready.test(run.output.stdout + run.output.stderr) || run.child.exitCode !== null);
  if (run.child.exitCode !== null) throw new Error(`gavel ${args.join(' ')} ended:\n${run.output.stderr}`);
  return run;
}

/** Fails, with its log, if one has ended without being told to. */
export async function stopServers() {
  const runs = started.splice(0);
  const died = runs.find(({ child }) => !child.killed && (child.exitCode ?? child.signalCode) !== null);
  for (const { child } of runs) child.kill('SIGKILL');
  await Promise.all(runs.map(({ finished }) => finished));
  if (died) throw new Error(`A server ended by itself:\n${died.output.stderr.slice(-4000)}`);
}

/** `gavel serve` on a free port of loopback, over a record that the test can also open. */
export async function serve({ store = null as any, env = {}, args = [] as string[], options = {} } = {}) {
  store ??= await newStore();
  const run = await startLasting(
    ['serve', '--port', '0', ...args],
    { DATABASE_URL: store.url, ...env },
    /listening on \S+\n/,
    options,
  );
  const url = /listening on (\S+)/.exec(run.output.stdout)![1]!;
  const token = async (role, firm?) => (await createToken(store, { roles: [role].flat(), firm }, actor)).token;
  return { ...run, store, url, token, as: async (role, firm?) => client(url, await token(role, firm)) };
}

/** Keeps the text of everything that it is sent, in `heard`. */
export function client(url, token?) {
  const heard: string[] = [];
  const authorization = token ? { authorization: `Bearer ${token}` } : {};

  async function call(method, path, body?, headers = {}) {
    const isJson = body !== undefined && !(body instanceof FormData) && !Buffer.isBuffer(body);
    const response = await fetch(`${url}${path}`, {
      ...{ method, redirect: 'manual', body: isJson ? JSON.stringify(body) : body },
      headers: { ...authorization, ...(isJson && { 'content-type': 'application/json' }), ...headers } as any,
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    heard.push(String(bytes));
    const json = response.headers.get('content-type')?.includes('json') ? JSON.parse(String(bytes)) : undefined;
    return { status: response.status, headers: response.headers, json, bytes };
  }

  async function ok(method, path, body?, headers?) {
    const { status, json } = await call(method, path, body, headers);
    if (status >= 300) throw new Error(`${method} ${path} gave ${status}: ${json?.detail}`);
    return json;
  }

  async function finished({ id }) {
    let job;
    await until(async () => (job = await ok('GET', `/v1/jobs/${id}`)).state !== 'running');
    return job;
  }

  async function stream(headers = {}) {
    const stop = new AbortController();
    const response = await fetch(`${url}/v1/stream`, {
      headers: { ...authorization, ...headers } as any,
      signal: stop.signal,
    });
    const [events, ids] = [[] as any[], [] as string[]];
    const parser = createParser({ onEvent: ({ id, data }) => void (ids.push(id!), events.push(JSON.parse(data))) });
    const ended = (async () => {
      for await (const text of response.body!.pipeThrough(new TextDecoderStream()))
        parser.feed((heard.push(text), text));
    })().catch(() => undefined);
    const next = async (wanted) => {
      const find = () =>
        events.find((event) => Object.entries(wanted).every(([field, value]) => event[field] === value));
      await until(find);
      return find();
    };
    await next({ type: 'ready' });
    return { events, ids, next, ended, close: () => stop.abort() };
  }

  return {
    token,
    heard,
    call,
    ok,
    finished,
    stream,
    get: (path) => ok('GET', path),
    send: (body, headers?) => ok('POST', '/v1/messages', body, headers),
  };
}

/** A row of a flow as a live message. */
export const live = (row) => ({ ...row, ts: undefined, durationMs: undefined });
