import { addWhole, NotFoundError, quoted, type Whole } from '#base';
import { ExchangeTime, type Sources } from '#market';
import type { Store } from '#store';
import { toCsv } from '#tables';
import { averageDollars, percent } from '../figures/arithmetic.js';
import { itemFigures, type Figure, type FigureValue } from '../figures/figure-list.js';
import type { PilotReport } from '../pilot-report.js';
import { listingOf, type Listing } from './listing.js';
import { recipeFor, type Recipe } from './recipes.js';
import { listRows, sumRows, type Sums } from './rows-behind.js';

/** Which report it is of, and so what to ask for when following an auction from it. */
export interface DrillOrigin {
  /** The signed report's number; `null` for a draft. */
  readonly signed: number | null;
  readonly publication: number;
}

export interface DrillRow extends Listing, DrillOrigin {
  /** What it puts into the figure and, for a percentage or an average, into the divisor. */
  readonly adds: number;
  readonly outOf: number | null;
}

const CSV_PIECE = 65_536;

const COLUMNS = ['ts', 'class', 'series', 'what', 'qty', 'price', 'adds', 'outOf', 'auction', 'message'] as const;

/** A signed report's rows carry its number, so that none of its auctions is taken for today's. */
export function drillColumns({ signature }: PilotReport): readonly (keyof DrillRow)[] {
  return signature ? [...COLUMNS, 'signed'] : COLUMNS;
}

export interface DrillTotals extends DrillOrigin {
  readonly figure: string;
  readonly source: Sources;
  readonly subject: 'auctions' | 'orders' | 'trades';
  readonly form: Recipe['form'];
  readonly unit: string;
  readonly rows: number;
  readonly adds: Whole;
  readonly outOf: number | null;
  /** As the report has it, and as the rows give it. */
  readonly reported: FigureValue;
  readonly computed: FigureValue;
  readonly agrees: boolean;
}

/** A figure beside the same one in the month as it stands. */
export interface FigureToday {
  /** Whether the month's data has changed since the report. */
  readonly movedOn: boolean;
  /** Absent if the month now has no such figure, or no data. */
  readonly today?: FigureValue;
}

export function originOf({ signature, signOff, basis }: PilotReport): DrillOrigin {
  return { signed: signature ? signOff.number : null, publication: basis.publication };
}

export function figureToday(report: PilotReport, { name }: Figure, now: PilotReport): FigureToday {
  const figure = now.basis.messages > 0 ? itemFigures(now).find((one) => one.name === name) : undefined;
  return { movedOn: now.basis.fingerprint !== report.basis.fingerprint, today: figure?.value };
}

/** The figure with this name or, given the start of a name such as an item's number, all that it starts. */
export function figuresNamed(report: PilotReport, name: string): Figure[] {
  const found = itemFigures(report).filter((figure) => figure.name === name || figure.name.startsWith(`${name}/`));
  if (found.length > 0) return found;
  throw new NotFoundError(
    `The report for ${report.month} has no figure ${quoted(name)}. Give an item's number, 1 to 25, to list its figures.`,
  );
}

function recipeOf({ basis }: PilotReport, { name, path, value }: Figure): Recipe {
  const place = path.slice(0, path[0] === 'other' ? 2 : 1).join('/');
  const absence = basis.absent?.find(({ figures }) => figures.some((one) => one.split(':')[0] === place));
  if (value === null && absence)
    throw new NotFoundError(`Figure ${quoted(name)} has nothing behind it. ${absence.reason}`);
  return recipeFor(path);
}

/** The auctions, orders or trades behind a figure, after the first `from`. */
async function* rowsBehind(
  store: Store,
  report: PilotReport,
  figure: Figure,
  from: number = 0,
): AsyncGenerator<DrillRow> {
  const [recipe, origin, time] = [recipeOf(report, figure), originOf(report), new ExchangeTime(report.basis.timeZone)];
  let index = 0;
  for await (const row of listRows(store, report, recipe))
    if (index++ >= from)
      yield { ...listingOf(row, time), adds: row.adds, outOf: recipe.form === 'sum' ? null : row.outOf, ...origin };
}

/** `count` of them, after the first `from`. */
export async function someRowsBehind(
  store: Store,
  report: PilotReport,
  figure: Figure,
  from: number,
  count: number,
): Promise<DrillRow[]> {
  const rows: DrillRow[] = [];
  for await (const row of rowsBehind(store, report, figure, from)) if (rows.push(row) >= count) break;
  return rows;
}

/** All of them as CSV, a piece at a time. */
export async function* csvBehind(store: Store, report: PilotReport, figure: Figure): AsyncGenerator<string> {
  const columns = drillColumns(report);
  let text = toCsv([columns]);
  for await (const row of rowsBehind(store, report, figure)) {
    text += toCsv([columns.map((column) => row[column])]);
    if (text.length < CSV_PIECE) continue;
    yield text;
    text = '';
  }
  yield text;
}

type Take = (row: DrillRow, index: number) => void | Promise<void>;

/** Adds a figure's rows up afresh. With `take`, which gets each as it comes, the sum is of the very rows that it got. */
export async function drill(store: Store, report: PilotReport, figure: Figure, take?: Take): Promise<DrillTotals> {
  const recipe = recipeOf(report, figure);
  const { subject, form, unit } = recipe;
  const sums = await (take ? sumTaken(rowsBehind(store, report, figure), take) : sumRows(store, report, recipe));
  const computed = form === 'sum' ? sums.adds : (form === 'percent' ? percent : averageDollars)(sums.adds, sums.outOf);
  return {
    figure: figure.name,
    ...originOf(report),
    source: report.basis.source ?? 'simulation',
    subject: subject.name,
    form,
    unit,
    ...sums,
    outOf: form === 'sum' ? null : sums.outOf,
    reported: figure.value,
    computed,
    agrees: computed === figure.value,
  };
}

async function sumTaken(rows: AsyncIterable<DrillRow>, take: Take): Promise<Sums> {
  const sums = { rows: 0, adds: 0 as Whole, outOf: 0 };
  for await (const row of rows) {
    await take(row, sums.rows++);
    sums.adds = addWhole(sums.adds, row.adds);
    sums.outOf += row.outOf ?? 0;
  }
  return sums;
}
