export { syntheticMonth, type MonthRecipe } from './synthetic-month.js';
