A[] not timelock

// The bound is exact: with 13, or with < 14, the query fails.
A[] (req imply A<>[<=14] ack)
sup{Sender.asking}: Sender.x
