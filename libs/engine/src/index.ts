export { quoteParty } from './book/quotes.js';
export { NO_CLASS_CARRY, NO_SHARED_CARRY, SharedState } from './carry.js';
export type { CarriedOrder, ClassCarry, SharedCarry } from './carry.js';
export { normalForm, strategyName } from './complex/strategy.js';
export { ENGINE_VERSION, Exchange, refusalOf, REPLAY_SEED, type ExchangeSnapshot } from './exchange.js';
export type { Depth, Market, Resting } from './views.js';
