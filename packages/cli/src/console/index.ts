export {
  type Dashboard,
  dashboard,
  type History,
  type HistorySpec,
  history,
  type Picker,
} from './dashboard.js';
export type { Badge, CardsPanel, ChartPanel, Panel, TablePanel, Tone } from './panels.js';
export { type ServedApp, type ServeOptions, serve } from './serve.js';
