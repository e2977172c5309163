import { afterAll, expect, it } from '@jest/globals';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listFlags } from '#surveillance';
import { FINDING, flaggedMonth, inDays } from '#test/cases';
import { closeStores, newStore } from '#test/database';
import { scratchFile, scratchFolder } from '#test/files';
import { gavel, succeed } from '#test/gavel';
import { userInfo } from 'node:os';

afterAll(closeStores);

it('takes a case from a suppressed flag to a pack that verify checks, by the command alone', async () => {
  const store = await newStore();
  await flaggedMonth(store);
  const [{ id }] = (await listFlags(store, {})) as any;
  const env = { DATABASE_URL: store.url, GAVEL_SHARED_ACCOUNTS: userInfo().username };
  const run = (...args) => succeed(args, env);
  const [pack, request] = ['pack.zip', 'request.xlsx'].map((name) => join(scratchFolder(), name)) as [string, string];

  expect(await run('suppress', 'early_termination', 'BAD', '--until', inDays(9), '--reason', 'a hedger')).toContain(
    '1 flag now',
  );
  expect(await run('flags')).toMatch(/No flags.*1 flag with 20 instances is suppressed/s);
  await run('case', 'open', '=Timed', '--flag', id, '--finding', FINDING, '--due', inDays(9), '--as', 'one');
  await run('case', 'attach', 'C-1', scratchFile('reply.txt', 'We hedge.'));
  await run('case', 'request', 'C-1', '--firm', 'BAD', '--questions', 'Why?', '--out', request);
  await run('case', 'escalate', 'C-1', '--note', 'timed to the RFR', '--as', 'one');
  expect(await gavel(['case', 'refer', 'C-1', '--seen', '3', '--as', 'two'], env)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('escalated, by one'),
  });
  expect(await run('case', 'refer', 'C-1', '--as', 'two')).toContain('Case C-1 is referred');
  await run('case', 'pack', 'C-1', '--out', pack);
  expect(statSync(pack).mode & 0o777).toBe(0o600);

  const [checked, listed, flag, team, hits] = await Promise.all([
    run('verify', '--pack', pack),
    run('cases', '--csv'),
    run('flag', id),
    run('team', '--json'),
    run('search', 'c-1', '--json'),
  ]);
  expect(checked).toContain('as file 6 of case C-1');
  expect(listed).toContain("C-1,'=Timed,surveillance,referred,one");
  expect(flag).toMatch(/The group's cases.*C-1/s);
  expect(JSON.parse(hits)).toMatchObject([{ kind: 'case', page: '/cases/C-1' }]);
  expect(JSON.parse(team).flags).toMatchObject({ referred: 1, dismissedPercent: '0.0' });

  writeFileSync(pack, readFileSync(pack, 'latin1').replace('We hedge.', 'We guess.'), 'latin1');
  expect(await gavel(['verify', '--pack', pack, '--alone'])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('attachments/2-reply.txt was changed'),
  });
});
