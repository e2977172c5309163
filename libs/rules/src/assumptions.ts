/**
 * Readings that the filings do not settle, and that can decide an auction. Each name begins with
 * its label in docs/rules.md. The engine names one wherever it acts on it, and the audit blames
 * nobody for a difference that another reading could give.
 *
 * `decides` is how far another reading could reach.
 */
export const ASSUMPTIONS = {
  'A1 stop clears the bid': {
    decides: 'start',
    text: 'a stop may not be below the national bid or at a booked customer',
  },
  'A3 stop stands in as a response': {
    decides: 'ending',
    text: 'an order that reaches only the stop ends the auction',
  },
  'A4 bid through the stop': { decides: 'ending', text: 'a quote through the stop ends the auction' },
  'A5 midpoint with a price missing': {
    decides: 'price',
    text: 'the stop or the response stands in for a missing price',
  },
  'A7 share rounds down': { decides: 'rounding', text: "the initiator's share rounds down" },
  'A7 share held to the match': { decides: 'share', text: 'short of the stop, the share is at most the size matched' },
  'A9 never past the stop': { decides: 'price', text: 'a price that locks a customer does not move past the stop' },
  'A11 auto-match limit': { decides: 'fills', text: 'nothing is matched beyond the auto-match limit' },
  'A11 last priority': { decides: 'share', text: 'with last priority the initiator takes only the balance' },
  'B5 shares round down': {
    decides: 'odd contracts',
    text: 'shares round down, and odd contracts go to the largest fractions',
  },
  'B5 broker-dealers are one': { decides: 'sharing', text: 'all broker-dealer orders are one participant' },
  'B6 entitlement': { decides: 'sharing', text: "the size of the lead market maker's entitlement" },
  'B7 one auction in a series': { decides: 'start', text: 'a series has one AIM, SAL or HAL auction at a time' },
  'B9 halt': { decides: 'ending', text: 'a halt ends the auction with no trade' },
  'C2 no market in a leg under auction': { decides: 'fills', text: 'the legs do not trade while one is in an auction' },
  'C6 priced at the legs': {
    decides: 'fills',
    text: "interest priced through the legs' market counts as priced at it",
  },
  'H2 all at the exposed price': {
    decides: 'price',
    text: 'a response that offers a better price trades at the exposed one',
  },
  'H3 at the national price': {
    decides: 'price',
    text: 'an opposite order trades at the national price if that is better',
  },
  'H4 shared at once': {
    decides: 'ending',
    text: 'a same-side order ends the allocation period if a response represents an order',
  },
  'S2 stopped quote is held': { decides: 'fills', text: 'an update that would weaken a stopped quote waits, whole' },
} as const;

export type Assumption = keyof typeof ASSUMPTIONS;
