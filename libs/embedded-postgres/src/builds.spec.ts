import { afterEach, describe, expect, it } from '@jest/globals';
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { scratchFolder } from '#test/files';
import { findBuild, systemFolders } from './builds.js';

const { PATH } = process.env;
afterEach(() => {
  process.env.PATH = PATH;
  delete process.env.GAVEL_POSTGRES_BIN;
});

/** A folder whose programs only say their version. */
function build(version, programs = ['postgres', 'initdb'], mode = 0o755) {
  const folder = scratchFolder();
  for (const program of programs)
    writeFileSync(join(folder, program), `#!/bin/sh\necho 'postgres (PostgreSQL) ${version}'\n`, { mode });
  return folder;
}

const need = (version: number | null = null) => ({ dataDir: scratchFolder(), account: {}, version });

describe('choosing a build of Postgres', () => {
  it("takes the system's first that is whole, runs and is new enough", async () => {
    const unfit = [build('14.9'), build('17.2', ['postgres']), build('17.2', undefined, 0o644), '/no/such/folder'];
    const fit = build('15.18 (Debian 15.18-0+deb12u1)');
    expect(await findBuild(need(), [...unfit, fit, build('18.1')])).toBe(fit);
  });

  it('takes the packaged one only when the system has none', async () => {
    expect(await findBuild(need(), [build('14.9')])).toMatch(/postgres.*\/bin$/);
  });

  it('says why the packaged one will not do either', async () => {
    const noSuchUser = { ...need(), account: { uid: -1 } };
    await expect(findBuild(noSuchUser, [])).rejects.toThrow(
      /Install the postgresql package.*\n.*the server's user cannot run it/,
    );
  });

  it('keeps to the version that made the data, and says which when it is gone', async () => {
    const [newer, same] = [build('17.2'), build('16.4')];
    expect(await findBuild(need(16), [newer, same])).toBe(same);
    await expect(findBuild(need(16), [newer])).rejects.toThrow('needs Postgres 16, and none was found');
  });

  it('looks on the PATH first, but never in the working folder', () => {
    process.env.PATH = ['', '.', 'bin', '/opt/conda/bin'].join(delimiter);
    expect(systemFolders()[0]).toBe('/opt/conda/bin');
  });

  it('takes the one that is named, or says what is wrong with it', async () => {
    const named = (folder, version?) => {
      process.env.GAVEL_POSTGRES_BIN = folder;
      return findBuild(need(version), [build('17.2')]);
    };
    const chosen = build('16.4');
    expect(await named(chosen)).toBe(chosen);
    await expect(named(chosen, 17)).rejects.toThrow(/that is Postgres 16, and .* needs 17/);
    await expect(named(build('14.9'))).rejects.toThrow('Gavel needs 15 or later');
    await expect(named(build('16.4', ['postgres']))).rejects.toThrow('there is no initdb there');
    await expect(named('bin')).rejects.toThrow('not a full path');
  });
});
