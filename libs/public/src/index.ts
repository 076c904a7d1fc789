export * from './instruments.js';
export * from './market.js';
export * from './portfolio.js';
export * from './risk.js';
