export * from './assumptions.js';
export * from './paragraphs.js';
export * from './pilot.js';
export * from './rulebooks.js';
export * from './settings.js';
export * from './versions.js';
