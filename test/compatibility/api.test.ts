import { expect, test } from '@jest/globals';
import { run } from '../package/tools.js';
import { root } from '../support/user-project.js';

test('the public API is as its report says, documented and without any', async () => {
  await expect(run(root, process.execPath, 'scripts/api-report.js', '--check')).resolves.toBe('');
}, 600_000);
