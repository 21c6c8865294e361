import type { ComponentChildren } from 'preact';
import type { StatusAnswer } from '../../src/console/api.js';
import type { Badge, CardsPanel, Tone } from '../../src/console/panels.js';
import type { Place } from '../place.js';
import type { Polled } from '../poll.js';

export interface PageProps {
  readonly place: Place;
  readonly status: StatusAnswer;
}

type Children = { children: ComponentChildren };

export const Pill = ({ text, tone = 'neutral' }: Badge) => <span class={`pill ${tone}`}>{text}</span>;

export const Empty = ({ children }: Children) => <p class="empty">{children}</p>;

/** Long JSON breaks between its fields before it breaks inside one. */
export const Json = ({ value }: { value: unknown }) => (
  <code>
    {JSON.stringify(value)
      ?.split(/(?<=,)(?=["{[])/)
      .flatMap((part, at) => [part, <wbr key={at} />])}
  </code>
);

export const Notice = ({ tone, children }: Children & { tone: Tone }) => (
  <p class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
    {children}
  </p>
);

export function Heading({ title, note, children }: Partial<Children> & { title: string; note?: string | undefined }) {
  return (
    <div class="heading">
      <div>
        <h1>{title}</h1>
        {note && <p>{note}</p>}
      </div>
      {children}
    </div>
  );
}

export function Box({ title, wide, children }: Children & { title: string; wide?: boolean | undefined }) {
  return (
    <section class={wide ? 'box wide' : 'box'} aria-label={title}>
      <h2>{title}</h2>
      {children}
    </section>
  );
}

/** Shows an answer, or why there is none. A lost connection is reported once, above the page. */
export function Answer<T>({ of, children }: { of: Polled<T>; children: (data: T) => ComponentChildren }) {
  const { data, problem } = of;
  return (
    <>
      {problem && problem.status !== 0 && (
        <Notice tone={problem.status === 503 ? 'warn' : 'bad'}>{problem.message}</Notice>
      )}
      {data !== undefined ? children(data) : !problem?.status && <Empty>Loading…</Empty>}
    </>
  );
}

interface TableProps {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly ComponentChildren[])[];
  /** On a phone each row becomes a block, with the column names as labels. */
  readonly stacks?: boolean;
}

export function Table({ columns, rows, stacks = columns.length > 3 }: TableProps) {
  return (
    <table class={stacks ? 'stacks' : undefined}>
      <thead>
        <tr>
          {columns.map((column) => (
            <th key={column} scope="col">
              {column}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, at) => (
          <tr key={at}>
            {row.map((cell, column) => (
              <td key={column} data-label={columns[column]}>
                <div>{cell}</div>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Cards({ title, cards }: Pick<CardsPanel, 'title' | 'cards'>) {
  return (
    <ul class="cards" aria-label={title}>
      {cards.map(({ title, value, note, badges, trend }) => (
        <li key={title} class="box" aria-label={title}>
          <span class="label">{title}</span>
          <strong>{value}</strong>
          {note && <span class="muted">{note}</span>}
          {badges && (
            <span class="pills">
              {badges.map((badge) => (
                <Pill key={badge.text} {...badge} />
              ))}
            </span>
          )}
          {trend && <Trend values={trend} />}
        </li>
      ))}
    </ul>
  );
}

function Trend({ values }: { values: readonly number[] }) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const y = (value: number) => (high === low ? 16 : 30 - (28 * (value - low)) / (high - low));
  const points = values.map((value, at) => `${(100 * at) / Math.max(1, values.length - 1)},${y(value)}`);
  return (
    <svg
      class="trend"
      viewBox="0 0 100 32"
      preserveAspectRatio="none"
      role="img"
      aria-label={`The last ${values.length} values`}
    >
      <polyline points={points.join(' ')} />
    </svg>
  );
}

/** A row of links, of which one is the present choice. */
export function Choices({
  label,
  choices,
}: {
  label: string;
  choices: { text: string; href: string; chosen: boolean }[];
}) {
  return (
    <nav class="choices" aria-label={label}>
      {choices.map(({ text, href, chosen }) => (
        <a key={text} href={href} aria-current={chosen ? 'true' : undefined}>
          {text}
        </a>
      ))}
    </nav>
  );
}

export function Pager({ first, next }: Record<'first' | 'next', [text: string, href: string] | undefined>) {
  const links = [first, next].filter((link) => link !== undefined);
  return links.length === 0 ? null : (
    <div class="pager">
      {links.map(([text, href]) => (
        <a key={text} class="button" href={href}>
          {text}
        </a>
      ))}
    </div>
  );
}
