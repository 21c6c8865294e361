export { type Flag, flag } from './flags/flag.js';
export { type Pipeline, type PipelineContext, type PipelineParts, pipeline, type View, view } from './pipeline.js';
export { runCli } from './run-cli.js';
