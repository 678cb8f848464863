// The token is back within the target and one slot for each station, and may take all of that.
A[] Observer.timing imply Observer.round <= TARGET + N * SLOT
sup{Observer.timing}: Observer.round
