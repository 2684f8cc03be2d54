import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { completeConfig } from '../../../collector/config.js';
import { readCollectorConfig } from '../../../collector/index.js';
import { scratch } from '../../support/scratch.js';

const PLATFORM = `
  - issuer: https://moodle.example.edu
    clientId: 1234
    deployments: 3
    authUrl: https://moodle.example.edu/mod/lti/auth.php
    keysUrl: https://moodle.example.edu/mod/lti/certs.php`;
const SETTINGS = `web: { url: https://tafelbild.example.edu }
lti:${PLATFORM}
oidc:
  issuer: https://login.example.edu
  clientId: tafelbild
  admins: { emails: Media@Example.edu }`;

function read(text: string) {
  const data = scratch();
  writeFileSync(join(data, 'collector.yaml'), text);
  return readCollectorConfig(data);
}

test('ids may be numbers, and a single value stands for a list', () => {
  const config = read(SETTINGS);
  expect(config).toMatchObject({
    lti: [{ clientId: '1234', deployments: ['3'] }],
    oidc: { admins: { emails: ['media@example.edu'] } },
  });
  expect(completeConfig(config)).toEqual(config);
});

test.each([
  ['a long id without quotes', '1234', '170000000000000123', /:4 {2}lti.0.clientId .*put it in quotes/],
  ['no deployment', '    deployments: 3\n', '', /lti.0.deployments is missing: give the deployment id/],
  ['keys without TLS', 'keysUrl: https', 'keysUrl: http', /:7 {2}lti.0.keysUrl .*beginning with https/],
  ['Canvas without its address', 'moodle.example.edu', 'canvas.instructure.com', /lti.0.url is missing: .*your Canvas/],
  ['a platform twice', '\noidc:', `${PLATFORM}\noidc:`, /:9 {2}lti.1.clientId .*listed already/],
  ['a collector without TLS', 'url: https', 'url: http', /:1 {2}web.url .*begins with https/],
  ["the provider's description", 'login.example.edu', 'a.example/.well-known/x', /oidc.issuer .*leave out/],
  ['no admins', /admins.*/, '', /oidc.admins is missing: put emails, subjects or groups/],
])('for %s, the error names the place and the fix', (_, right, wrong, error) => {
  expect(() => read(SETTINGS.replace(right, wrong))).toThrow(error);
});
