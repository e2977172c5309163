export { findAuction, tellStory } from './tell-story.js';
export type { Fill, Moment, Story } from './story.js';
