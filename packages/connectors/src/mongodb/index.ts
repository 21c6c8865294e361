export { mongoSink } from './mongo-sink.js';
export type { MongoSinkOptions } from './options.js';
