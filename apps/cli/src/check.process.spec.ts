import { describe, expect, it } from '@jest/globals';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { newDatabase } from '#test/database';
import { fixture, fixtureText, flowFile, parseLines, scratchFile, scratchFolder } from '#test/files';
import { fixLog, OPTION } from '#test/fix-lines';
import { market, order, settings } from '#test/flows';
import { gavel, startGavel, succeed } from '#test/gavel';
import { workbook } from '#test/workbooks';

describe('gavel check', () => {
  it('goes on past a bad file, counts all its problems, and exits 2', async () => {
    const bad = flowFile([order(0, 'o', 'buy', 1), ...Array(30).fill(order(1, 'o', 'buy', 0))]);
    const { status, stdout } = await gavel(['check', bad, fixture('flows/small.csv'), '--json']);
    const { ok, files } = JSON.parse(stdout);
    expect({ status, ok }).toEqual({ status: 2, ok: false });
    expect(files).toMatchObject([
      { ok: false, okWithQuarantine: true, total: 31, used: 1, bad: 30, problemCount: 30 },
      {
        ok: true,
        format: 'csv',
        total: 220,
        messages: { aim: 26, quote: 74 },
        firstTs: '2006-03-03T08:30:00.500000-06:00',
      },
    ]);
    expect(files[0].problems).toHaveLength(20);
  });

  it("finds a setting that is bad only beside another file's", async () => {
    const files = [
      flowFile([settings({ halAllocationMs: 2000 }, 1)]),
      flowFile([settings({ halExposureMs: 1500 }, 2)], 'late.jsonl'),
    ];
    expect(await gavel(['check', ...files])).toMatchObject({
      status: 2,
      stdout: expect.stringMatching(/late\.jsonl:1: halExposureMs/),
    });
  });

  it("prints nothing of a file's that could drive a terminal", async () => {
    const { stdout } = await gavel(['check', scratchFile('flow', 'ts,\x1b[2Jtype,bid\u009b\n1,\x1b[2J,3\n')]);
    expect(stdout).toContain('[2Jtype');
    expect(stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  });

  it.each([
    [['absent.csv'], /absent\.csv: no such file/],
    [['-', '-'], /standard input can be read only once/],
    [['x', '--encoding', 'ansi'], /--encoding: "ansi" is not an encoding/],
    [['x', '--time-zone', 'Chicago'], /--time-zone: "Chicago" is not a time zone/],
    [['x', '--date-order', 'us'], /mdy, dmy/],
    [['x', '--mapping', 'absent.yaml'], /absent\.yaml: no such file/],
  ])('refuses %j', async (args, problem) => {
    expect(await gavel(['check', ...args])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(problem),
    });
  });
});

describe('gavel run', () => {
  const small = () => succeed(['run', fixture('flows/small.jsonl')]);

  it('reads a directory in order of name, and says what it passed over', async () => {
    const folder = scratchFolder();
    const lines = fixtureText('flows/small.jsonl').split(/(?<=\n)/);
    mkdirSync(join(folder, 'b'));
    writeFileSync(join(folder, 'a'), lines.slice(0, 4).join(''));
    writeFileSync(join(folder, 'b', 'rest'), lines.slice(4).join(''));
    writeFileSync(join(folder, '.DS_Store'), '\0');
    expect(await gavel(['run', folder])).toEqual({
      status: 0,
      stdout: await small(),
      stderr: expect.stringContaining('.DS_Store'),
    });
    symlinkSync(folder, join(folder, 'b', 'loop'));
    expect((await gavel(['run', folder])).stderr).toContain('links back');
  });

  it('reads a workbook from standard input', async () => {
    const rows = fixtureText('flows/small.csv')
      .split(/\r?\n/)
      .map((line) => line.split(','));
    const { child, finished } = startGavel(['run', '-']);
    child.stdin.end(await workbook({ Flow: rows }));
    expect((await finished).stdout).toBe(await small());
  });
});

describe('a FIX log in the record', () => {
  it('keeps what was refused from the book, and still flags a refused solicitation', async () => {
    const sides = (id) => `552=2|54=1|11=${id}|38=10|528=A|54=2|11=${id}c|453=1|448=MMA|452=1|38=10|528=P`;
    const crosses = [1, 2, 3, 4, 5].flatMap((id) => [
      `INI> s 548=X${id}|550=1|${sides(id)}|${OPTION}|40=2|44=1.10`,
      `INI< 8 150=8|11=${id}|58=Not allowed`,
    ]);
    const log = fixLog(
      ...['BRK> 0', 'BRK< 0', ...crosses, `MMA> S 117=q|${OPTION}|133=1.05|135=9`, 'MMA< AI 117=q|297=5|58=Too\ttight'],
      ...[
        `BRK> D 11=o|${OPTION}|54=1|38=1|40=2|44=1.05|204=0`,
        `BRK> D 11=p|${OPTION}|54=1|38=1|40=1|204=0`,
        'BRK< 8 150=8|11=p',
      ],
    );
    const env = { DATABASE_URL: await newDatabase() };
    const summary = await succeed(
      ['replay', flowFile(market()), scratchFile('log', log), scratchFile('quiet', fixLog('BRK> 0'))],
      env,
    );
    expect(summary).toMatch(/Trades +0,[^]*7 refused_by_exchange/);
    expect(parseLines(await succeed(['messages', '2:13', '--bare'], env))).toMatchObject([
      { type: 'quote', refused: 'Too\\u{9}tight' },
    ]);
    const flags = JSON.parse(await succeed(['flags', '--month', '2006-03', '--json'], env));
    expect(flags).toMatchObject([{ pattern: 'solicited_market_maker', group: 'INI' }]);
    const verified = await succeed(['verify', '--replay', '--processes', '2'], env);
    expect(await succeed(['verify', '--since', /\d+:\w{64}/.exec(verified)![0]], env)).toMatch(
      /^What followed entry (\d+) is whole: 0 messages[^]*up to entry \1 was not checked/,
    );
  });
});
