import { useRef } from 'preact/hooks';
import type { DashboardAnswer } from '../../src/console/api.js';
import type { Panel } from '../../src/console/panels.js';
import { Answer, Box, Cards, Choices, Empty, Heading, type PageProps, Pill, Table } from '../parts/basics.js';
import { Chart } from '../parts/chart.js';
import { linkTo } from '../place.js';
import { route, usePoll } from '../poll.js';

export function DashboardPage({ place: { parameters } }: PageProps) {
  const { data, problem } = usePoll<DashboardAnswer>(route('dashboard', parameters));
  // The pickers stay while a new choice loads, and so does the keyboard's focus.
  const last = useRef(data);
  last.current = data ?? last.current;
  return (
    <Answer of={{ data: last.current, problem }}>
      {({ title, note, pickers, panels }) => (
        <>
          <Heading title={title} note={note}>
            <div class="pickers">
              {pickers.map(({ label, options, chosen }) => (
                <div key={label}>
                  <span class="label">{label}</span>
                  <Choices
                    label={label}
                    choices={options.map((text) => ({
                      text,
                      chosen: text === chosen,
                      href: linkTo('dashboard', undefined, { ...parameters, [label]: text }),
                    }))}
                  />
                </div>
              ))}
            </div>
          </Heading>
          <div class="panels" aria-busy={data === undefined}>
            {panels.map((panel, at) => (
              <PanelView key={at} panel={panel} />
            ))}
          </div>
        </>
      )}
    </Answer>
  );
}

function PanelView({ panel }: { panel: Panel }) {
  if (panel.kind === 'cards' && panel.cards.length > 0) return <Cards {...panel} />;
  return (
    <Box title={panel.title} wide={panel.wide || panel.kind === 'cards'}>
      {panel.kind === 'chart' && panel.series.some(({ points }) => points.length > 0) ? (
        <Chart panel={panel} />
      ) : panel.kind === 'table' && panel.rows.length > 0 ? (
        <Table
          columns={panel.columns}
          rows={panel.rows.map((row) => row.map((cell) => (typeof cell === 'object' ? <Pill {...cell} /> : cell)))}
        />
      ) : (
        <Empty>{panel.empty ?? 'Nothing to show yet.'}</Empty>
      )}
    </Box>
  );
}
