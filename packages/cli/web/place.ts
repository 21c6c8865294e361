import { useEffect, useState } from 'preact/hooks';
import { route } from './poll.js';

/** Where the viewer is. It is all in the address, so that a reload or a link shows the same. */
export interface Place {
  readonly page: string;
  readonly item: string | undefined;
  readonly parameters: Record<string, string>;
}

export const linkTo = (page: string, item?: string, parameters?: Record<string, string | undefined>): string =>
  route(item === undefined ? `#/${page}` : `#/${page}/${item}`, parameters);

export function usePlace(): Place {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = () => setHash(location.hash);
    addEventListener('hashchange', follow);
    follow();
    return () => removeEventListener('hashchange', follow);
  }, []);
  const [path = '', query] = hash.split('?');
  const [, page = '', item] = path.split('/');
  return { page, item, parameters: Object.fromEntries(new URLSearchParams(query)) };
}
