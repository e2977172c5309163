export { findAuction } from './find-auction.js';
export { tellStory } from './tell-story.js';
export type { Fate, Fill, Moment, Story, StoryFlag } from './story.js';
