export { crossKey } from './aim-watch.js';
export { DayObserver } from './day-observer.js';
export * from './measures.js';
