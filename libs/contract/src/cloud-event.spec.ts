import { withCloudEventHeaders } from './cloud-event.js';
import { validateEvent } from './validate.js';

const data = { effectiveOn: '2015-06-11', circuitId: 'c1' };
const attributes = { specversion: '1.0', id: 'e1', type: 'circuit.disconnected', subject: 'acme', source: '/orders' };
const flat = { id: 'e1', type: 'circuit.disconnected', accountId: 'acme', ...data };

test('a structured CloudEvent is the flat event, without its delivery attributes', () => {
  expect(validateEvent({ ...attributes, time: '2015-06-12T00:00:00Z', data })).toEqual({ event: flat });
});

test('a binary CloudEvent is the flat event', () => {
  expect(validateEvent(withCloudEventHeaders(data, (name) => attributes[name]))).toEqual({ event: flat });
});

test('a body without CloudEvent headers is left as it is', () => {
  expect(withCloudEventHeaders(flat, () => undefined)).toBe(flat);
});

test('data may repeat the attributes if it agrees with them', () => {
  expect(validateEvent({ ...attributes, data: flat })).toEqual({ event: flat });
});

test.each([
  ['specversion', { specversion: '0.3' }],
  ['subject', { subject: undefined }],
  ['id', { id: undefined }],
  ['data', { data: '{}' }],
  ['data.accountId', { data: { ...data, accountId: 'other' } }],
  ['data.id', { data: { ...data, id: 'e2' } }],
  ['noticeOm', { data: { ...data, noticeOm: '2015-05-01' } }],
])('a bad %s is refused by name', (field, fields) => {
  expect(validateEvent({ ...attributes, data, ...fields }).problems).toMatchObject([{ field }]);
});
