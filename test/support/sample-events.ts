// A 3-year DS1 TVP at the lowest level. 5.7.18(A)(3) prices a secondary SAL at $181.58 a month in Oregon and
// $178.45 in Washington, and its installation at $450.00.
export function sampleEvents(accountId: string) {
  const circuit = (circuitId: string, state: string) => ({
    type: 'circuit.added',
    accountId,
    circuitId,
    planId: 'p',
    service: 'ds1',
    elements: [{ element: 'sal', state, cdl: 'secondary' }],
  });
  const plan = { planId: 'p', plan: 'ds1-tvp', termYears: 3, commitment: 3 };
  return {
    enrolled: { id: 'e1', type: 'plan.enrolled', accountId, effectiveOn: '2023-01-01', ...plan },
    oregon: { id: 'e2', effectiveOn: '2023-01-01', establishedOn: '2020-01-01', ...circuit('or', 'OR') },
    washington: { id: 'e3', effectiveOn: '2023-01-16', ...circuit('wa', 'WA') },
    disconnected: { id: 'e4', type: 'circuit.disconnected', accountId, effectiveOn: '2023-03-11', circuitId: 'wa' },
  };
}

export function asCloudEvent({ id, type, accountId, ...data }: any) {
  return { specversion: '1.0', source: '/provisioning', id, type, subject: accountId, data };
}
