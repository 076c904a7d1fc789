export * from './calendar.js';
export * from './coupon-cycle.js';
export * from './curve.js';
export * from './day.js';
export * from './day-count.js';
export * from './fields.js';
export * from './fit-curve.js';
export * from './tenor.js';
