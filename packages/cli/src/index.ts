export { type Flag, type Flags, type FlagValues, flag } from './flags/flag.js';
export { type Pipeline, type PipelineContext, type PipelineParts, pipeline, type View, view } from './pipeline.js';
export { type Program, runCli } from './run-cli.js';
