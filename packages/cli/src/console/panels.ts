/** Colours a badge. */
export type Tone = 'good' | 'bad' | 'warn' | 'neutral';

/** A short label, such as a signal. */
export interface Badge {
  readonly text: string;
  readonly tone?: Tone;
}

interface PanelBase {
  readonly title: string;
  /** Takes a whole row of the page. Cards always do. */
  readonly wide?: boolean;
  /** Shown while it has nothing in it: say what it is waiting for. */
  readonly empty?: string;
}

/** Values over time. Times are epoch milliseconds, shown in UTC. */
export interface ChartPanel extends PanelBase {
  readonly kind: 'chart';
  /** `$` goes before a value, and any other unit after it. */
  readonly unit?: string;
  readonly series: readonly {
    readonly label: string;
    readonly style?: 'line' | 'bars' | 'dots';
    /** For bars: the milliseconds that each covers from its time on. Without it, a bar is centred on its time. */
    readonly span?: number;
    /** `null` leaves a gap. */
    readonly points: readonly (readonly [time: number, value: number | null])[];
  }[];
  /** A shaded area. */
  readonly band?: {
    readonly label: string;
    readonly points: readonly (readonly [time: number, low: number, high: number])[];
  };
  /** Horizontal lines, which are always in view. */
  readonly levels?: readonly { readonly value: number; readonly label: string }[];
  /** Vertical lines, which are always in view. */
  readonly marks?: readonly { readonly time: number; readonly label: string }[];
  /** The ends of the value axis. By default it fits the data. */
  readonly range?: readonly [min: number, max: number];
}

/** A grid of figures. */
export interface CardsPanel extends PanelBase {
  readonly kind: 'cards';
  readonly cards: readonly {
    readonly title: string;
    readonly value: string;
    readonly note?: string;
    readonly badges?: readonly Badge[];
    /** Drawn as a small line. */
    readonly trend?: readonly number[];
  }[];
}

/** Rows of text. */
export interface TablePanel extends PanelBase {
  readonly kind: 'table';
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (string | Badge)[])[];
}

/** One part of a dashboard, as plain data. All its text is shown as text. */
export type Panel = ChartPanel | CardsPanel | TablePanel;
