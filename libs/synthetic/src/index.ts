export type { Planted } from './abuse/scheme.js';
export type { Strengths } from './abuse/schemes.js';
export { Dice } from './dice.js';
export { SyntheticMonth, type MonthRecipe } from './synthetic-month.js';
export { Recorder } from './recorder.js';
