import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { validate } from '@readme/openapi-parser';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { parse } from 'csv-parse/sync';
import { Alerter } from '#alerts';
import { ROLES } from '#base';
import { ALLOWED } from '#test/allowed-routes';
import { gaming, monthFile, scenes } from '#test/conduct';
import { closeStores, newStore, replay, sql } from '#test/database';
import { fixture, fixtureText, flowFile } from '#test/files';
import { fixLog } from '#test/fix-lines';
import { CALL, order } from '#test/flows';
import { fillRecord } from '#test/full-record';
import { gavel, succeed } from '#test/gavel';
import { closeInboxes, hookServer } from '#test/inboxes';
import { client, serve, stopServers } from '#test/server';
import { until } from '#test/until';

const ORDER = { class: 'XYZ', day: '2006-03-01', id: 'a0' };
/** What to ask of the routes that look one thing up. */
const LOOKUPS = {
  '/v1/period': { from: '2006-02', to: '2006-03' },
  '/v1/search': { q: 'a0' },
  '/v1/order': ORDER,
  '/v1/order/steps': ORDER,
  '/v1/trade': { ...ORDER, class: 'ZED', id: 'T1' },
  '/v1/orders': { firm: 'BAD' },
  '/v1/trades': { series: 'XYZ060318C00050000' },
  '/v1/account': { account: 'ACCT-7' },
  '/v1/firm': { name: 'BAD' },
  '/v1/series': { name: 'XYZ060318C00050000' },
};

let server, document, analyst, supervisor, admin, flag;
const routes = () =>
  Object.entries<any>(document.paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
  );

beforeAll(async () => {
  const store = await newStore();
  await fillRecord(store);
  server = await serve({ store, env: { GAVEL_MAX_UPLOAD_MB: '1' } });
  document = await client(server.url).get('/openapi.json');
  [analyst, supervisor, admin] = [await server.as('analyst'), await server.as('supervisor'), await server.as('admin')];
  [flag] = await analyst.get('/v1/flags?month=2006-03');
});
afterAll(() => stopServers().then(closeStores));

describe('the OpenAPI document', () => {
  it('is valid, and its routes are those of the table', async () => {
    expect(await validate(structuredClone(document))).toMatchObject({ valid: true });
    expect(routes().sort()).toEqual(Object.values(ALLOWED).flat().sort());
  });

  it.each([null, 'a made-up token', ...ROLES])('with %s, each route lets in just whom the table does', async (role) => {
    const isRole = ROLES.includes(role as any);
    const caller = isRole
      ? await server.as(role, role === 'member' ? 'MMA' : undefined)
      : client(server.url, role && 'gavel_madeup');
    const [got, wanted] = [{}, {}];
    for (const route of routes()) {
      const [method, path] = route.split(' ');
      const who = Object.keys(ALLOWED).find((key) => ALLOWED[key]!.includes(route))!;
      // A parameter that no route takes stops each call just past the guard.
      const { status } = await caller.call(method, `${path!.replace(/\{\w+\}/g, '1')}?nothing`);
      got[route] = [400, 404].includes(status) ? 'let in' : status;
      wanted[route] = who === 'anyone' || who.split(' ').includes(role!) ? 'let in' : isRole ? 403 : 401;
    }
    expect(got).toEqual(wanted);
  });

  it('describes what each read gives', async () => {
    const everyone = await server.as(['supervisor', 'admin']);
    await everyone.ok('POST', '/v1/users', { name: 'reviewer', roles: ['analyst'] });
    const job = await everyone.finished(await everyone.ok('POST', '/v1/verifications', { replay: true }));
    expect(job.result.verify).toMatchObject({ damage: [], replayed: 7 });
    const next = await everyone.ok('POST', '/v1/verifications', { since: job.result.verify.head, replay: true });
    expect((await everyone.finished(next)).result.verify).toMatchObject({
      damage: [],
      replayed: 0,
      since: { isHeld: true },
    });
    const webhook = { url: new URL((await hookServer()).url), secret: null };
    const alerts = { publicUrl: new URL(server.url), mail: null, webhook, dueDays: 3 };
    await new Alerter(server.store, alerts, {} as any).trial().finally(closeInboxes);
    const ajv = new Ajv2020({ strict: false }).addSchema({ ...document, $id: 'api' });
    const values = {
      month: '2006-03',
      day: '2006-03-01',
      class: 'XYZ',
      group: 'BAD',
      name: 'own_auctions',
      figure: '2/percent',
      auction: 'ZED/2006-03-01/a',
    };
    const unchecked: string[] = [];
    for (const [path, { get }] of Object.entries<any>(document.paths)) {
      if (!get?.responses[200]?.content['application/json']) continue;
      const id = path.includes('flags')
        ? flag.id
        : path.includes('auction')
          ? 'a0'
          : path.includes('jobs')
            ? job.id
            : 1;
      const query = get.parameters
        .filter((one) => one.in === 'query' && one.required)
        .map(({ name }) => [name, values[name] ?? id]);
      const { status, json } = await everyone.call(
        'GET',
        `${path.replace(/\{(\w+)\}/g, (_, name) => values[name] ?? id)}?${new URLSearchParams(LOOKUPS[path] ?? query)}`,
      );
      if (status !== 200 || json.length === 0) unchecked.push(path);
      const answer = status === 200 ? '200/content/application~1json' : 'default/content/application~1problem+json';
      const check = ajv.getSchema(
        `api#/paths/${encodeURIComponent(path.replaceAll('/', '~1'))}/get/responses/${answer}/schema`,
      )!;
      expect({ path, errors: check(json) || check.errors }).toEqual({ path, errors: true });
    }
    expect(unchecked.sort()).toEqual([
      '/v1/failed-days',
      '/v1/failed-days/{class}/{day}/set-aside/preview',
      '/v1/reports/{month}/draft',
      '/v1/unfinished',
    ]);
  });
});

it("names a period's downloads, and audits each", async () => {
  for (const [path, ending, type] of [
    ['', 'json', 'json'],
    ['/workbook', 'xlsx', 'spreadsheet'],
    ['/pdf', 'pdf', 'pdf'],
  ]) {
    const { headers } = await analyst.call('GET', `/v1/period${path}?from=2006-02&to=2006-03&classes=zed,%20xyz`);
    expect(headers.get('content-type')).toContain(type);
    expect(headers.get('content-disposition')).toContain(`"aim-2006-02-to-2006-03-XYZ-ZED-not-signed.${ending}"`);
    expect(await admin.get('/v1/audit')).toContainEqual(
      expect.objectContaining({
        action: expect.stringMatching(new RegExp(`a period's ${path!.slice(1) || 'report'}`, 'i')),
        subject: { from: '2006-02', to: '2006-03', classes: ['ZED', 'XYZ'] },
      }),
    );
  }
});

describe('a mistake', () => {
  it.each<[string, string, any, number, RegExp]>([
    ['GET', '/v1/reports/2006-13', undefined, 400, /^month: .*like 2006-03/],
    ['GET', '/v1/reports/2006-04', undefined, 404, /Months with data: 2006-03/],
    ['GET', '/v1/period?from=2006-04&to=2006-03', undefined, 400, /end before it begins/],
    ['GET', '/v1/period?from=2006-03&to=2006-03&classes=NONE', undefined, 404, /no data for NONE/],
    ['GET', '/v1/period?from=2006-03&to=2006-03&classes=X,', undefined, 400, /^classes: .*not a class/],
    ['GET', '/v1/flags?stauts=open', undefined, 400, /stauts/],
    ['GET', '/v1/flags?cursor=x', undefined, 400, /cursor/],
    ['GET', '/v1/flags/%00', undefined, 400, /NUL/],
    ['GET', '/v1/flags/%ff', undefined, 400, /./],
    ['GET', "/v1/groups/';DROP TABLE x?month=2006-03", undefined, 404, /No group/],
    ['GET', '/v1/auctions?from=yesterday', undefined, 400, /ISO 8601/],
    ['GET', '/v1/reports/2006-03/rows?figure=2', undefined, 400, /Name one figure/],
    ['GET', '/v1/stream?after=1.AAAAAAAAAAAAAAAAAAAAAA', undefined, 400, /not the id/],
    ['GET', '/v1/absent', undefined, 404, /^Nothing is at this address/],
    ['GET', '/v1/auctions/XYZ/2006-03-01/..', undefined, 404, /^Nothing is at this address/],
    ['GET', '/v1/auctions/XYZ/2006-03-01/-?id=..', undefined, 404, /2006-03-01\/\.\./],
    ['GET', '/v1/events?day=2006-03-01', undefined, 400, /^class must be given\.$/],
    ['POST', '/v1/thresholds/tests', Buffer.from('{}'), 415, /application\/json/],
    ['POST', '/v1/thresholds/tests', 'a secret', 400, /^The body is not a JSON object/],
    ['POST', '/v1/thresholds/tests', { thresholds: 'x'.repeat(2 ** 20) }, 413, /1 MiB/],
    ['POST', '/v1/imports', Buffer.alloc(2 ** 20 + 1), 413, /1 MiB/],
    ['POST', '/v1/imports', Buffer.alloc(0), 400, /not empty/],
  ])('%s %s is a problem with a plain detail', async (method, path, body, status, detail) => {
    const { json, headers } = await supervisor.call(method, path, body);
    expect(json).toMatchObject({ type: 'about:blank', status, detail: expect.stringMatching(detail) });
    expect(headers.get('content-type')).toMatch(/^application\/problem\+json/);
  });

  it('an analyst may review a flag and not refer it, and a feed may import and not replace', async () => {
    expect((await analyst.call('POST', `/v1/flags/${flag.id}/reviews`, { action: 'refer' })).status).toBe(403);
    expect(
      (await (await server.as('feed')).call('POST', '/v1/imports?replace=1&reason=x', Buffer.from('x'))).status,
    ).toBe(403);
  });
});

describe('reading', () => {
  const linkOf = (headers, rel) => new RegExp(`<([^>]*)>; rel="${rel}"`).exec(headers.get('link') ?? '')?.[1];

  it.each([
    ['/v1/auctions?firm=BAD&reason=same_side_order', 20],
    ['/v1/auctions?from=2006-03-01T09:03:00&until=2006-03-01T09:18:00', 15],
    ['/v1/events?class=XYZ&day=2006-03-01&type=auction_ended', 20],
    ['/v1/imports/1/messages?from=5', 54],
    ['/v1/reports/2006-03/rows?figure=14/count', 20],
    ['/v1/flags/FLAG/instances?at=1', 20],
  ])('%s comes page by page, with nothing twice or missing', async (given, count) => {
    const path = given.replace('FLAG', flag.id);
    const found: any[] = [];
    for (let next: string | undefined = `${path}&limit=7`; next;) {
      const { json, headers } = await analyst.call('GET', next);
      found.push(...json);
      next = linkOf(headers, 'next');
      const previous = linkOf(headers, 'prev');
      const offset = found.length - json.length;
      expect(headers.get('page-offset')).toBe(String(offset));
      expect(previous ? await analyst.get(previous) : []).toEqual(found.slice(Math.max(offset - 7, 0), offset));
      expect(headers.get('total-count')).toBe(next && path.includes('/rows') ? null : String(count));
    }
    expect(found).toHaveLength(count);
    expect(found).toEqual(await analyst.get(path));
  });

  it('counts and exports every list, and enters each export in the audit log', async () => {
    const everyone = await server.as(['supervisor', 'admin']);
    const values = { month: '2006-03', day: '2006-03-01', class: 'XYZ', figure: '14/count' };
    const lists = Object.entries<any>(document.paths).filter(([, { get }]) => get?.responses[200]?.headers?.Link);
    expect(lists.length).toBeGreaterThan(15);
    for (const [route, { get }] of lists) {
      const query = get.parameters
        .filter((one) => one.in === 'query' && one.required)
        .map(({ name }) => [name, values[name]]);
      const id = route.includes('flags') ? flag.id : 1;
      const path = `${route.replace(/\{(\w+)\}/g, (_, name) => values[name] ?? id)}?${new URLSearchParams(LOOKUPS[route] ?? query)}`;
      const { json, headers } = await everyone.call('GET', `${path}&limit=1000`);
      const file = await fetch(`${server.url}${path}&limit=1&format=csv`, {
        headers: { authorization: `Bearer ${everyone.token}` },
      });
      expect({
        route,
        total: headers.get('total-count'),
        rows: parse(await file.text(), { columns: true }).length,
        name: file.headers.get('content-disposition'),
        entry: (await admin.get('/v1/audit?limit=1'))[0],
      }).toMatchObject({
        route,
        total: String(json.length),
        // The log's own export is in it.
        rows: json.length + Number(route === '/v1/audit'),
        name: expect.stringMatching(/^attachment; filename=".+\.csv"$/),
        entry: route.endsWith('/rows') ? { action: 'export what is behind a figure' } : { subject: { format: 'csv' } },
      });
    }
  });

  it('gives what the command gives, and a signed report byte for byte', async () => {
    const env = { DATABASE_URL: server.store.url };
    const text = async (path) => String((await analyst.call('GET', path)).bytes);
    expect(await text('/v1/reports/2006-03')).toBe(await succeed(['report', '2006-03', '--json'], env));
    expect(await text('/v1/reports/2006-03/rows.csv?figure=14/count')).toBe(
      await succeed(['drill', '2006-03', '14/count', '--csv'], env),
    );
    const [{ report, workbook }] = await sql(env.DATABASE_URL, 'SELECT * FROM signed_reports');
    expect(await text('/v1/reports/2006-03?signed=1')).toBe(report);
    expect((await analyst.call('GET', '/v1/reports/2006-03/workbook?signed=1')).bytes.equals(workbook)).toBe(true);
  });

  it('enters reads, exports and refusals in the audit log, from the command line too', async () => {
    await analyst.call('GET', `/v1/flags/${flag.id}/workbook`);
    await analyst.call('POST', '/v1/reports/2006-03/signings', {});
    await succeed(['flag', flag.id], { DATABASE_URL: server.store.url });
    const { name } = await analyst.get('/v1/me');
    expect(await admin.get('/v1/audit?limit=3')).toMatchObject([
      { action: 'gavel flag', by: { via: 'cli' }, subject: { arguments: [flag.id] } },
      { action: 'sign a report', by: { user: name, via: 'token' }, outcome: 'refused' },
      { action: "export a flag's evidence", subject: { id: flag.id }, outcome: 'allowed', address: '127.0.0.1' },
    ]);
  });

  it('sets security headers, and counts requests by their route', async () => {
    const { headers } = await analyst.call('GET', '/v1/months');
    expect(Object.fromEntries(headers)).toMatchObject({
      ...{ 'cache-control': 'no-store', 'x-content-type-options': 'nosniff', 'x-frame-options': 'DENY' },
      'content-security-policy': expect.stringContaining("default-src 'self'"),
    });
    expect(String((await admin.call('GET', '/metrics')).bytes)).toMatch(
      /gavel_http_request_seconds_count\{method="GET",route="\/v1\/months",status="200"\} \d/,
    );
  });
});

describe('changing the data', () => {
  it('imports an upload, lists a bad one by line, signs, withdraws and amends', async () => {
    const own = await serve();
    const [officer, feed] = [await own.as('supervisor'), await own.as('feed')];
    const good = await feed.finished(
      await feed.ok('POST', '/v1/imports?name=../all.jsonl.gz', readFileSync(fixture('flows/all.jsonl.gz'))),
    );
    expect(good).toMatchObject({
      state: 'done',
      result: { import: { months: ['2006-03'], files: [{ file: 'all.jsonl.gz', messages: 5000 }] } },
    });
    expect(await officer.get('/v1/reports/2006-03')).toMatchObject(JSON.parse(fixtureText('flows/all.report.json.gz')));

    const form = new FormData();
    form.append('file', new Blob([readFileSync(fixture('flows/small.csv'))]), 'small.csv');
    form.append(
      'file',
      new Blob([readFileSync(flowFile([order(0, 'a', 'buy', 1), order(1, 'b', 'buy', 0)]))]),
      'late é.jsonl',
    );
    const bad = await officer.finished(await officer.ok('POST', '/v1/imports', form));
    expect(bad).toMatchObject({
      state: 'failed',
      failure: { status: 400, problems: [{ file: 'late é.jsonl', line: 2, field: 'qty' }] },
    });
    expect((await feed.call('GET', `/v1/jobs/${bad.id}`)).status).toBe(404);
    await officer.finished(await officer.ok('POST', '/v1/imports?quarantine=true', form));

    const bare = (await officer.get('/v1/months/2006-03')).gaps.find(({ kind }) => kind === 'quarantined');
    const acknowledge = (id) =>
      officer.call('POST', '/v1/months/2006-03/acknowledgements', { gaps: [id], reason: 'x' });
    expect([(await acknowledge('0badf00d')).status, (await acknowledge(bare.id)).status]).toEqual([409, 204]);
    const monitor = await own.as('monitor');
    const counted = 'gavel_gaps{month="2006-03",kind="quarantined",state="acknowledged"} 1';
    await until(async () => String((await monitor.call('GET', '/metrics')).bytes).includes(counted));
    const strictly = async () => (await gavel(['status', '--strict'], { DATABASE_URL: own.store.url })).status;
    expect(await strictly()).toBe(1);

    expect((await officer.call('POST', '/v1/reports/2006-03/signings', {})).status).toBe(409);
    await officer.ok('POST', '/v1/reports/2006-03/signings', { reason: 'a trial' });
    expect(await strictly()).toBe(0);
    const [last] = await officer.get('/v1/imports');
    await officer.finished(await officer.ok('POST', `/v1/imports/${last.id}/withdrawal`, { reason: 'wrong day' }));
    expect((await officer.get('/v1/months/2006-03')).state).toBe('out_of_date');
    expect((await officer.get('/v1/reports/2006-03/amendment')).causes[0].what).toMatch(
      /withdrawn by supervisor-\w+: wrong day/,
    );
  });

  it("checks a vendor's file, proposes a mapping, and imports it with one", async () => {
    const form = new FormData();
    form.append(
      'file',
      new Blob([`When,Contract,MM,Best Bid,Lots\n2006-04-03 09:00:00,${CALL},MMA,1.00,10\n`]),
      'quotes.csv',
    );
    const sent = async (path) => (await supervisor.finished(await supervisor.ok('POST', path, form))).result;
    expect((await sent('/v1/checks')).check.files).toMatchObject([
      { file: 'quotes.csv', ok: false, proposedMapping: expect.stringContaining('columns:') },
    ]);
    const mapping =
      'constants: {type: quote}\ncolumns: {ts: When, series: Contract, firm: MM, bid: Best Bid, bidSize: Lots}';
    form.append('mapping', new Blob([mapping]), 'vendor.yaml');
    const [{ id }] = (await sent('/v1/imports?timeZone=America/New_York')).import.files;
    expect(await analyst.get(`/v1/imports/${id}/messages`)).toMatchObject([
      { message: { ts: '2006-04-03T08:00:00.000000-05:00', bid: '1.00' } },
    ]);
    // The same bytes, read another way, are other messages.
    expect((await sent('/v1/imports')).import.files).toMatchObject([{ known: false, repeats: 0 }]);
    expect((await analyst.get(`/v1/imports/${id}`)).account).toMatchObject({ format: 'csv', total: 1, used: 1 });
  });

  it('loses no message when a page ends inside a line that holds several', async () => {
    const entries = [50, 55, 60].map((strike) => `299=${strike}|167=OPT|200=20060318|201=1|202=${strike}|132=1.00`);
    const log = fixLog(`MMA> i 117=m|293=9|294=8|296=1|302=1|311=QQQ|295=3|${entries.join('|')}`);
    const job = await supervisor.finished(await supervisor.ok('POST', '/v1/imports?name=mass.fix', Buffer.from(log)));
    const path = `/v1/imports/${job.result.import.files[0].id}/messages?limit=2`;
    const { json, headers } = await analyst.call('GET', path);
    const rest = await analyst.get(`${path}&cursor=${headers.get('next-cursor')}`);
    expect(new Set([...json, ...rest].map(({ message }) => message.series)).size).toBe(3);
    expect([rest.length, headers.get('total-count')]).toEqual([1, '3']);
  });

  it('answers 409 to each edit whose version has moved on', async () => {
    await supervisor.ok('PUT', '/v1/holidays/2006-12-25', { name: 'Closed', seen: 0 });
    const edits = [
      ['PUT', '/v1/holidays/2006-12-25', { name: 'Open', seen: 0 }],
      ['DELETE', '/v1/holidays/2006-12-25?seen=9'],
      ['POST', '/v1/thresholds', { thresholds: { leastInstances: 7 }, reason: 'x', seen: 9 }],
      ['POST', '/v1/finding/marks', { auction: 'ZED/2006-03-01/a', explained: true, reason: 'x', seen: 9 }],
      ['POST', '/v1/reports/2006-03/signings', { seen: 0 }],
    ];
    for (const edit of edits)
      expect((await supervisor.call(...edit)).json).toMatchObject({
        status: 409,
        detail: expect.stringContaining('is at version'),
      });
  });

  it('assigns several flags, or none if one has moved on', async () => {
    await replay(server.store, monthFile(scenes(20, gaming('WORSE')), '2006-05'));
    const flags = (await analyst.get('/v1/flags')).map(({ id, version }) => ({ id, seen: version }));
    const assign = (some) => analyst.call('POST', '/v1/flags/assignments', { flags: some, owner: 'reviewer' });
    expect((await assign([flags[0], { ...flags[1], seen: 99 }])).status).toBe(409);
    expect((await analyst.call('POST', '/v1/flags/assignments', { flags, owner: 'absent' })).status).toBe(400);
    expect(await analyst.get('/v1/flags?owner=none')).toHaveLength(2);
    await assign(flags);
    expect(await analyst.get('/v1/flags?owner=reviewer&search=worse')).toMatchObject([{ group: 'WORSE' }]);
  });
});
