import type { Day } from '#market';

/** A value, with the document that gives it and that document's date. */
export interface Cited<T> {
  readonly value: T;
  readonly date: Day;
  readonly source: string;
}

export type AllCited<Values> = { readonly [Name in keyof Values]: Cited<Values[Name]> };

function filing(name: string, date: Day): <T>(value: T, where: string) => Cited<T> {
  return (value, where) => ({ value, date, source: `${name}: ${where}` });
}

export const aimOrder = filing('Release 34-53222', '2006-02-03');
export const salProposal = filing('The SAL proposal', '2005-10-26');
export const halProposal = filing('Release 34-52928', '2005-12-08');
export const coaProposal = filing('Release 34-53909', '2006-05-31');
export const oneSecondProposal = filing('Release 34-57849, a proposal whose approval was not seen', '2008-05-22');
export const shortTimerNotice = filing('Release 34-80738', '2017-05-22');
export const permanentPilots = filing('Release 34-79836', '2017-01-18');

/** What the filings leave to the Exchange, or to a rule that they cite and do not print. It is dated as the first rulebook. */
export const assumed = filing('Assumed', '2006-02-03');

export function valuesOf<Values>(cited: AllCited<Values>): Values {
  return Object.fromEntries(Object.entries<Cited<unknown>>(cited).map(([name, { value }]) => [name, value])) as Values;
}
