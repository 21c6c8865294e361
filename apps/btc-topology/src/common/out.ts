/** A folder inside a folder or a bucket's URL. */
export const inside = (out: string, name: string): string => `${out.replace(/\/+$/, '')}/${name}`;

/** Where a pipeline's own files go: made-up results are kept apart from real ones. */
export function outOf({ out, simulated }: { out: string | undefined; simulated: boolean }): string | undefined {
  return out !== undefined && simulated ? inside(out, 'simulated') : out;
}
