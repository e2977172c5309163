import { typed, type Cell } from '#tables';

export const SMALL = 'Under 50 contracts';
export const LARGE = '50 contracts or more';

export function spreadCell(spread: string | null): Cell {
  return spread ?? typed('text', 'No offer');
}
