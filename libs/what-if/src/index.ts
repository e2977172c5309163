export { readChange, type Change } from './change.js';
export { runTrial, type TrialJob } from './trial.js';
export { whatIf, type WhatIf } from './what-if.js';
