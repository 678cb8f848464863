// At most one process is in its critical section.
A[] (sum (i : id_t) P(i).critical) <= 1

A[] not deadlock

// The invariant forces a process that has started to write to finish.
P(1).writing --> P(1).waiting
