import { compareText, groupBy, spellingsOf } from '#base';
import { parseSeries, type Day, type ExchangeTime } from '#market';
import type { FirmSpan, Store } from '#store';
import { everyFirm, presenceOf, firmMeant, oneMeant, seriesMeant, type Presence } from './names.js';
import { Reader } from './reader.js';

/* What there is to say of a firm, a group and a series, besides their lists. */

/** A time for which a firm was declared in a group, with one set of appointments. */
export interface Affiliation {
  readonly firm: string;
  readonly group: string;
  /** `null` for a firm that is not declared, which is a group of its own. */
  readonly since: string | null;
  readonly until: string | null;
  readonly appointments: readonly string[];
}

export interface FirmFacts extends Presence {
  readonly name: string;
  /** The latest. */
  readonly group: string;
}

export interface ListedGroup {
  readonly name: string;
  /** All that have been in it. */
  readonly firms: readonly string[];
}

export interface SeriesFacts extends Presence {
  readonly symbol: string;
  /** In words: "The 50 call on XYZ that expires on 2006-03-18". */
  readonly terms: string;
  readonly classes: readonly string[];
  readonly expiry: Day;
}

export function readFirm(store: Store, text: string): Promise<FirmFacts> {
  return Reader.over(store, async (reader) => {
    const [name, tallies] = await firmMeant(reader, text);
    const group = (await reader.affiliations()).ofFirm(name).at(-1)?.group ?? name;
    return { name, group, ...presenceOf(tallies) };
  });
}

export function readSeries(store: Store, text: string): Promise<SeriesFacts> {
  return Reader.over(store, async (reader) => {
    const [symbol, tallies] = await seriesMeant(reader, text);
    const classes = [...new Set(tallies.map((one) => one.class))].sort(compareText);
    return { symbol, terms: termsOf(symbol), classes, expiry: parseSeries(symbol).expiry, ...presenceOf(tallies) };
  });
}

export function termsOf(symbol: string): string {
  const { class: root, strike, right, expiry } = parseSeries(symbol);
  return `The ${strike / 1000} ${right === 'C' ? 'call' : 'put'} on ${root} that expires on ${expiry}`;
}

/** Those of one group, of one firm, or all. */
export function listAffiliations(
  store: Store,
  { group, firm }: { readonly group?: string; readonly firm?: string },
): Promise<Affiliation[]> {
  return Reader.over(store, async (reader) => {
    const affiliations = await reader.affiliations();
    const firms = firm === undefined ? undefined : [(await firmMeant(reader, firm))[0]];
    const spans =
      group === undefined
        ? (firms ?? (await everyFirm(reader))).flatMap((one) => affiliations.ofFirm(one))
        : affiliations.ofGroup(await groupMeant(reader, group)).filter((span) => firms?.includes(span.firm) ?? true);
    return spans.map((span) => affiliationOf(span, reader.time));
  });
}

async function groupMeant(reader: Reader, text: string): Promise<string> {
  const affiliations = await reader.affiliations();
  if (spellingsOf(text, affiliations.groups).length > 0) return oneMeant('group', text, affiliations.groups);
  affiliations.refuseFirm(text);
  return oneMeant('group', text, await everyFirm(reader));
}

export async function listGroups(store: Store): Promise<ListedGroup[]> {
  return [...groupBy(await listAffiliations(store, {}), ({ group }) => group)]
    .map(([name, spans]) => ({ name, firms: [...new Set(spans.map(({ firm }) => firm))] }))
    .sort((a, b) => compareText(a.name, b.name));
}

function affiliationOf({ firm, group, since, until, appointments }: FirmSpan, time: ExchangeTime): Affiliation {
  const shown = (ts: number | null): string | null => (ts === null ? null : time.format(ts));
  return { firm, group, since: shown(since), until: shown(until), appointments };
}
