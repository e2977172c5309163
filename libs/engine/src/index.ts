export { NO_CLASS_CARRY, NO_SHARED_CARRY, type ClassCarry, type SharedCarry } from './carry.js';
export type { Market } from './class-engine.js';
export { ENGINE_VERSION, Exchange, REPLAY_SEED } from './exchange.js';
