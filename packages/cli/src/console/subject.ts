import type { Logger, Status } from '@millrace/core';
import type { Plan, RankedView, Runtime, Scan } from '@millrace/core/internal';
import type { Dashboard } from './dashboard.js';

/** The process that a console shows. */
export interface Subject {
  readonly appId: string;
  readonly plan: Plan;
  readonly simulated: boolean;
  readonly dashboard: Dashboard | undefined;
  readonly logger: Logger;
  /** The main thread's, once it has been launched. */
  runtime(): Runtime | undefined;
  /** One for each thread. */
  statuses(): Status[];
  /** Has one of its threads read state; `undefined` if none is that member. */
  scan(member: string, scan: Scan): Promise<RankedView[]> | undefined;
}
