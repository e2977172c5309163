export { compareTrades } from './compare.js';
export { DIFFERENCES_VERSION, TradeComparison } from './trade-comparison.js';
export { differencesIn, readReconciliation, type ListedDifference, type Reconciliation } from './reconciliation.js';
export { readChange, type Change } from './what-if/change.js';
export { runTrial, type TrialJob } from './what-if/trial.js';
export { whatIf, type WhatIf } from './what-if/what-if.js';
