import { setUp } from '../../scripts/workspace.js';

setUp();
await import('./dist/main.js');
