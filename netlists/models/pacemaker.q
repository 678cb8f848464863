// The ventricle never waits longer than the lower rate allows, and is never paced faster than the upper rate.
A[] Monitor.gap <= LRI
A[] Monitor.paced imply Monitor.gap >= URI

// Both limits are met exactly.
sup: Monitor.gap
inf{Monitor.paced}: Monitor.gap
