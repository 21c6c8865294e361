import { count, first, json, last, session, topic, topology } from 'millrace';
import { z } from 'zod';

const View = z.object({ user: z.string(), page: z.string(), at: z.string() });
const Visit = z.object({ user: z.string(), views: z.number(), minutes: z.number(), path: z.string() });

const views = topic('views', { value: json(View), time: (view) => view.at });
const visits = topic('visits', { value: json(Visit) });

export default topology('sessions', (t) => {
  t.source(views)
    .keyBy((view) => view.user)
    .windowedAggregate('open-visits', {
      window: session('30m'),
      grace: '5m',
      fields: { views: count(), entry: first((view) => view.page), exit: last((view) => view.page) },
    })
    .map(({ views, entry, exit, window }, { key }) => ({
      user: key,
      views,
      minutes: (window.end - window.start) / 60_000,
      path: `${entry} to ${exit}`,
    }))
    .sink(visits);
});
