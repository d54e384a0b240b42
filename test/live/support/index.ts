export type { CallOptions, Reply } from './call.js';
export * from './dataset/features.js';
export { basic } from './environment.js';
export { password, useLive } from './fenceline.js';
export { useGeoServer } from './geoserver.js';
export { isLive, liveTest, python } from './marks.js';
export { upstreamBase } from './recorder.js';
