A[] not (crossing && passable)

// The gate always opens again.
Gate.closed --> Gate.open

// How long after it was told to close can the gate still be closed?
sup{Gate.closed}: y
