import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { RunError } from '#base';

/** Who the server runs as. Empty means whoever is running Gavel. */
export interface Account {
  readonly uid?: number;
  readonly gid?: number;
}

export function isRoot(): boolean {
  return process.getuid?.() === 0;
}

/** Postgres refuses to run as root, so root hands it to the cluster's owner, or to a user with no powers. */
export function serverAccount(cluster: string): Account {
  if (!isRoot()) return {};
  const owner = statSync(cluster, { throwIfNoEntry: false });
  if (owner && owner.uid !== 0) return { uid: owner.uid, gid: owner.gid };
  const account = accountNamed('postgres') ?? accountNamed('nobody');
  if (account) return account;
  throw new RunError(
    'As root, the embedded Postgres needs a user named postgres or nobody; add one, or set DATABASE_URL',
  );
}

function accountNamed(name: string): Account | null {
  const id = (flag: string): number =>
    Number(execFileSync('id', [flag, name], { stdio: ['ignore', 'pipe', 'ignore'] }));
  try {
    return { uid: id('-u'), gid: id('-g') };
  } catch {
    return null;
  }
}
