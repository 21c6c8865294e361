export type { Diagnosis, EndpointOptions, FailedReply } from './endpoint.js';
export type { ParseContext } from './parse.js';
export { type PollOptions, pollSource } from './poll-source.js';
export { fetchJson } from './request.js';
export { type WebhookOptions, webhookSink } from './webhook-sink.js';
export { type Socket, type WebSocketOptions, webSocketSource } from './websocket-source.js';
