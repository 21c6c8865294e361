export { mongoSink } from './mongo-sink.js';
export type { MongoId, MongoIndex, MongoSinkOptions } from './options.js';
