export { NO_CLASS_CARRY, NO_SHARED_CARRY, type ClassCarry, type SharedCarry } from './carry.js';
export { strategyName } from './complex/strategy.js';
export { ENGINE_VERSION, Exchange, REPLAY_SEED, type ExchangeSnapshot } from './exchange.js';
export type { Depth, Market } from './views.js';
