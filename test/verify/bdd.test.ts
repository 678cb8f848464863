import { expect, test } from 'vitest';
import { expectAgreement } from './agreement.js';
import { closedNetwork, randomNetwork } from './networks.js';

test('agrees with the zone engine and the region graph on closed random networks', async () => {
  await expectAgreement({ engine: 'bdd' }, 25, (random) => closedNetwork(randomNetwork(random)));
});
