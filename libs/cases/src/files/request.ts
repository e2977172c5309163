import { compareText, ConflictError, InputError, listed, quoted, statement, type Actor } from '#base';
import { SIDES, type Day } from '#market';
import { plainFileName, sha256Of } from '#packs';
import { Affiliations, type Store } from '#store';
import { firmNamed } from '#surveillance';
import { Book, type Fact } from '#tables';
import { changingCase } from '../change-case.js';
import { memberTables, senderOf } from '../tables/member-tables.js';
import { requireAhead } from '../terms.js';
import { gatherEvidence, type CaseEvidence } from './evidence.js';

export interface MemberRequest {
  readonly name: string;
  readonly firm: string;
  /** What the member is asked. It goes out as it is written. */
  readonly questions: string;
  readonly replyBy?: Day;
  readonly actor: Actor;
}

/** Stores a workbook for one member, with nothing of the case but its name. Gives its number among the case's files. */
export async function makeRequest(store: Store, { name, replyBy, actor, ...given }: MemberRequest): Promise<number> {
  const time = await store.journal.time();
  const questions = statement('The questions', given.questions);
  if (replyBy !== undefined) requireAhead('The day for a reply', replyBy, time);
  const gathered = await gatherEvidence(store, name, 'now');
  // A member is asked only about what the record now holds.
  const evidence = { ...gathered, messages: gathered.messages.filter(({ source }) => !gathered.withdrawn.has(source)) };
  const firm = await addressee(store, evidence, statement('A firm', given.firm, 256));
  await refuseOthersNames(store, evidence, firm, questions);

  const { case: one, synthetic } = evidence;
  const book = await Book.open({ title: 'Request for information', period: `reference ${one.name}`, synthetic });
  const { cover } = book;
  cover.title(
    'Request for information',
    `Reference ${one.name}`,
    synthetic ? 'Synthetic data: no real firm did this' : null,
  );
  const reply: Fact[] = replyBy === undefined ? [] : [['Please reply by', replyBy]];
  cover.section('The request', [['To', firm], ['Date', time.today()], ...reply]);
  cover.heading('Questions');
  cover.paragraph(questions, false);
  cover.heading('About this request');
  cover.paragraph(
    "The other sheets hold the part of your firm's own business that the questions concern. A request is not a finding that any rule was broken.",
    false,
  );
  book.add(memberTables(firm, evidence, time), 'blue');
  const content = await book.bytes();

  return changingCase(store, name, undefined, async (history) => {
    const called = `${one.name}-request-${history.now.version + 1}-${plainFileName(firm)}.xlsx`;
    const file = { kind: 'request', name: called, bytes: content.length, sha256: sha256Of(content) } as const;
    const isPartial = evidence.withdrawn.size + evidence.missing.length > 0;
    const note = `To ${firm}${replyBy === undefined ? '' : `, for a reply by ${replyBy}`}:\n${questions}${isPartial ? '\n(It leaves out data of the case that has been withdrawn.)' : ''}`;
    const entry = await history.append({
      action: 'request made',
      actor,
      note,
      details: { file },
      files: new Map([['', content]]),
    });
    return entry.version;
  });
}

function firmsIn({ messages, executions }: CaseEvidence): string[] {
  const firms = [
    ...messages.map(senderOf),
    ...executions.flatMap(({ trade }) => SIDES.map((side) => trade[`${side}Firm`])),
  ];
  return [...new Set(firms)].filter((firm) => firm !== null).sort(compareText);
}

/** A case that holds nothing yet, as a tip may, can ask any firm that the record knows. */
async function addressee(store: Store, evidence: CaseEvidence, given: string): Promise<string> {
  const firms = firmsIn(evidence);
  if (evidence.case.items.length === 0) {
    const known = await firmNamed(store.dataSource.manager, given);
    if (known === null)
      throw new InputError(`The record has no firm ${quoted(given)}. A request goes to one firm, and not to a group.`);
    return known;
  }
  if (firms.length === 0)
    throw new ConflictError("The record no longer has any of this case's trading, so there is nothing to ask about.");
  if (firms.includes(given)) return given;
  const [like, another] = firms.filter((firm) => firm.toLowerCase() === given.toLowerCase());
  if (like !== undefined && another === undefined) return like;
  throw new InputError(
    `The case holds no business of ${quoted(given)}. A request goes to one firm, and those in it are ${listed(firms, 30)}.`,
  );
}

/** The questions are the one part that Gavel does not write. */
async function refuseOthersNames(store: Store, evidence: CaseEvidence, firm: string, questions: string): Promise<void> {
  const { declared } = await Affiliations.read(store.dataSource.manager);
  const own = new Set([firm, ...declared.flatMap((one) => (one.firm === firm ? one.group : []))]);
  const names = new Set([
    ...firmsIn(evidence),
    ...evidence.case.groups,
    ...declared.flatMap((one) => [one.firm, one.group]),
  ]);
  const holds = (text: string, name: string): boolean =>
    new RegExp(`(?<![\\p{L}\\p{N}])${name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}(?![\\p{L}\\p{N}])`, 'u').test(text);
  const named = [...names].filter((name) => holds(questions, name) && ![...own].some((its) => holds(its, name)));
  if (named.length > 0)
    throw new InputError(
      `The questions name ${listed(named, 5)}. A request to ${firm} may name no other firm or group.`,
    );
}
