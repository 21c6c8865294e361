import { type Flag, flag } from 'millrace/cli';

/** Flags that several pipelines have. */
export const seed = flag.number("The simulator's seed", 1);
export const streamUrl = flag.text("The feed's WebSocket address, instead of the service's own");
export const restUrl = flag.text("The feed's HTTP address, instead of the service's own");
export const endpoint = flag.text('For a bucket in --out: an emulator, or a server that is compatible with S3');

export const topicFlag = (holds: string, name: string): Flag<string> => ({
  ...flag.text(`The topic of ${holds}`, name),
  placeholder: 'name',
});
export const symbol = flag.text("The symbol of a CSV that has no such column (default: from the file's name)");
