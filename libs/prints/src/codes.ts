/* OPRA's trade conditions, and the numbers that vendors give them. */

/** From SLAN on, in OPRA's order, which both vendors keep. */
const SINCE_2019 = {
  SLAN: 'Single-leg auction',
  SLAI: 'Single-leg auction, intermarket sweep',
  SLCN: 'Single-leg cross',
  SLCI: 'Single-leg cross, intermarket sweep',
  SLFT: 'Single-leg floor trade',
  MLET: 'Multi-leg electronic trade',
  MLAT: 'Multi-leg auction',
  MLCT: 'Multi-leg cross',
  MLFT: 'Multi-leg floor trade',
  MESL: 'Multi-leg electronic trade against single legs',
  TLAT: 'Stock-option auction',
  MASL: 'Multi-leg auction against single legs',
  MFSL: 'Multi-leg floor trade against single legs',
  TLET: 'Stock-option electronic trade',
  TLCT: 'Stock-option cross',
  TLFT: 'Stock-option floor trade',
  TESL: 'Stock-option electronic trade against single legs',
  TASL: 'Stock-option auction against single legs',
  TFSL: 'Stock-option floor trade against single legs',
  CBMO: 'Multi-leg floor trade in a proprietary product',
};

const MEANINGS = new Map(
  Object.entries({
    AUTO: 'Electronic trade',
    ISOI: 'Intermarket sweep',
    REGULAR: 'No condition',
    OSEQ: 'Reported late, out of sequence',
    LATE: 'Reported late, in sequence',
    REOP: 'Reopening',
    MCTP: 'Compression of a proprietary product',
    EXHT: 'Extended hours',
    COA: "Cboe's complex order auction",
    ...SINCE_2019,
  }),
);

/** What a row has in place of a condition when it cancels a print. */
export const CANCEL = 'CANC';
const CANCELS = [CANCEL, 'CNCL', 'CNCO', 'CNOL'];

export const CODE_TABLES = ['thetadata', 'datashop'] as const;
export type CodeTable = (typeof CODE_TABLES)[number];

type Codes = Readonly<Partial<Record<number, string>>>;

const inStepFrom = (first: number): Codes =>
  Object.fromEntries(Object.keys(SINCE_2019).map((name, at) => [first + at, name]));
const IN_BOTH = { 0: 'REGULAR', 18: 'AUTO', 95: 'ISOI', 40: CANCEL, 41: CANCEL, 42: CANCEL, 43: CANCEL, 44: CANCEL };

/** The numbers collide: 125 is SLAN at ThetaData, and MASL at DataShop. */
const CONDITIONS: Record<CodeTable, Codes> = {
  thetadata: { ...IN_BOTH, 2: 'OSEQ', 13: 'LATE', 21: 'REOP', ...inStepFrom(125), 147: 'MCTP', 148: 'EXHT' },
  datashop: { ...IN_BOTH, ...inStepFrom(114) },
};

const EXCHANGES: Record<CodeTable, Codes> = {
  thetadata: {
    ...{ 1: 'Nasdaq', 4: 'NYSE American', 5: 'Cboe', 6: 'Nasdaq ISE', 7: 'NYSE Arca', 9: 'Nasdaq PHLX', 11: 'BOX' },
    ...{ 22: 'Nasdaq MRX', 31: 'Nasdaq GEMX', 42: 'Cboe C2', 43: 'MIAX', 46: 'MIAX Emerald', 47: 'Nasdaq BX' },
    ...{ 60: 'Cboe BZX', 65: 'Cboe EDGX', 69: 'MIAX Pearl', 73: 'MEMX' },
  },
  datashop: { 5: 'Cboe' },
};

export function meaningOf(condition: string): string | null {
  return MEANINGS.get(condition) ?? null;
}

export function conditionNumbered(code: number, table: CodeTable): string {
  return CONDITIONS[table][code] ?? `Code ${code}`;
}

export function conditionLettered(letters: string): string {
  const name = letters.toUpperCase();
  return CANCELS.includes(name) ? CANCEL : name || 'REGULAR';
}

export function exchangeNumbered(code: number, table: CodeTable | null): string {
  return (table && EXCHANGES[table][code]) ?? `Exchange ${code}`;
}

/** Cboe's own file has trade types, such as `AIM Responder - Simple`, where the tape has conditions. */
export function conditionOfTradeType(type: string): string {
  if (/^(AIM|SAM)\b/i.test(type)) return /complex/i.test(type) ? 'MLAT' : 'SLAN';
  if (/^COA\b/i.test(type)) return 'COA';
  return /^simple\b/i.test(type) ? 'AUTO' : type.toUpperCase();
}
