import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { describeWith, runPython } from '../support/servers.js';

const file = fileURLToPath(new URL('../../docker-compose.yml', import.meta.url));

describeWith(['python'], 'docker-compose.yml', () => {
  test('follows the Compose schema', async () => {
    expect(await runPython(['-m', 'check_jsonschema', '--builtin-schema', 'vendor.compose-spec', file])).toContain(
      'ok',
    );
  });

  test('has sound references, health checks and loopback ports, and an app that can be scaled', async () => {
    const toJson = 'import json, sys, ruamel.yaml as y; print(json.dumps(y.YAML(typ="safe").load(open(sys.argv[1]))))';
    const { services, volumes } = JSON.parse(await runPython(['-c', toJson, file]));
    expect(Object.keys(services)).toEqual(['kafka', 'schema-registry', 'mongo', 'app']);
    for (const service of Object.values(services)) {
      expect(service.healthcheck.test).toBeDefined();
      for (const port of service.ports) expect(port).toMatch(/^127\.0\.0\.1:/);
      for (const name of Object.keys(service.depends_on ?? {})) expect(services).toHaveProperty([name]);
      for (const mount of service.volumes ?? []) expect(volumes).toHaveProperty([mount.split(':')[0]]);
    }
    const { app, kafka } = services;
    expect(kafka.environment.KAFKA_ADVERTISED_LISTENERS).toContain(`://${app.environment.MILLRACE_BROKERS}`);
    // Replicas cannot share a name, a host port or a data folder.
    expect([app.container_name, app.volumes, app.ports]).toEqual([
      undefined,
      undefined,
      [expect.stringMatching(/:\d+-\d+:/)],
    ]);
  });
});
