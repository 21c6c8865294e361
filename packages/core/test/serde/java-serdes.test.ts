import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { float64, int32, int64, text } from '@millrace/core';
import { compileJava, describeWith, runJava } from '../../../../test/support/servers.js';

const CASES = [
  [text(), ['', 'BTCUSDT', 'naïve 価格 🚀', '\ufeffmarked', 'nul\0inside']],
  [int32(), [0, 1, -1, 2 ** 31 - 1, -(2 ** 31)]],
  [int64(), [0, -1, 2 ** 32, Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER]],
  [float64(), [0, -0, 99_190.48, Number.MIN_VALUE, Number.MAX_VALUE, -Infinity, Number.NaN]],
].flatMap(([serde, values]) => values.map((value) => ({ serde, value })));

describeWith(['kafka'], "text and number serdes against Java's", () => {
  test('each reads what the other writes, and the bytes are the same', async () => {
    const ours = CASES.map(({ serde, value }) => Buffer.from(serde.encode(value)).toString('hex'));
    const lines = CASES.map(
      ({ serde, value }, at) => `${serde.name}\t${ours[at]}\t${Object.is(value, -0) ? '-0' : value}\n`,
    );
    const classPath = await compileJava(fileURLToPath(new URL('Serializers.java', import.meta.url)));
    const answers = (await runJava(classPath, 'Serializers', [], lines.join('')))
      .trimEnd()
      .split('\n')
      .map((line) => line.split('\t'));

    expect(answers).toEqual(ours.map((bytes) => [bytes, 'true']));
    expect(CASES.map(({ serde }, at) => serde.decode(Buffer.from(answers[at]![0]!, 'hex')))).toEqual(
      CASES.map(({ value }) => value),
    );
  });
});
