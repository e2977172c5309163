import { expect, it } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { newStoreUrl, sql } from '#test/database';
import { projectFile, scratchFolder } from '#test/files';
import { INSTALLED } from '#test/gavel';
import { workbook } from '#test/workbooks';

/** A page of the manual, and a shell in a folder that holds the files that the page shows. */
function open(name, more = {}) {
  const [page, cwd] = [readFileSync(projectFile(`docs/${name}`), 'utf8'), scratchFolder()];
  for (const [, file, text] of page.matchAll(/^`([\w.]+)`:\n\n```\w+\n([^`]*)```/gm))
    writeFileSync(join(cwd, file!), text!);
  const env = {
    ...process.env,
    GAVEL_TIMEZONE: '',
    REDIS_URL: '',
    NODE: process.execPath,
    GAVEL: INSTALLED.script,
    ...more,
  };
  const run = (command) =>
    spawnSync('sh', ['-c', `exec 2>&1; gavel() { "$NODE" "$GAVEL" "$@"; }; ${command}`], {
      cwd,
      env,
      encoding: 'utf8',
    });
  return { page, cwd, run };
}

function expectAsShown(block, run) {
  const examples = block.split(/^\$ /m).slice(1);
  for (const example of examples) {
    const [command] = example.split('\n');
    expect(`${command}\n${run(command).stdout.replaceAll('\r\n', '\n')}`).toBe(example);
  }
  return examples.length;
}

function consoleBlocks(page) {
  return [...page.matchAll(/```console\n([^`]*)```/g)].map(([, block]) => block).join('');
}

it.each(['fix.md', 'nightly.md'])('%s runs as it is written', (name) => {
  const { page, run } = open(name);
  expect(expectAsShown(consoleBlocks(page), run)).toBeGreaterThan(0);
});

it('"Load your history" runs as it is written', async () => {
  const { page, cwd, run } = open('history.md');
  const rows = readFileSync(join(cwd, 'orders.csv'), 'utf8').split('\n');
  writeFileSync(join(cwd, 'orders.xlsx'), await workbook({ March: rows.map((row) => row.split(';')) }));
  expect(expectAsShown(consoleBlocks(page), run)).toBeGreaterThan(5);
});

it('"From files to a signed report" runs as it is written', async () => {
  const url = await newStoreUrl();
  const { page, run } = open('walkthrough.md', { DATABASE_URL: url, GAVEL: process.env.GAVEL_TEST_COMMAND });
  for (const [, kind, block] of page.matchAll(/```(sh|console)\n([^`]*)```/g)) {
    if (kind === 'console') expectAsShown(block, run);
    else
      for (const command of block!.trim().split('\n'))
        expect({ command, ...run(command) }).toMatchObject({ command, status: 0 });
  }
  const signed = await sql(
    url,
    "SELECT report::json #>> '{items,25,singlePriceImprovement}' AS gain FROM signed_reports ORDER BY number",
  );
  expect(signed).toEqual([{ gain: '0.0220' }, { gain: '0.0280' }]);
});

it('"Your own detectors" runs as it is written', async () => {
  const env = { DATABASE_URL: await newStoreUrl(), GAVEL: process.env.GAVEL_TEST_COMMAND };
  const { page, run } = open('own-detectors.md', env);
  expect(run('gavel replay day.jsonl').status).toBe(0);
  expect(expectAsShown(consoleBlocks(page), run)).toBeGreaterThan(2);
});
