// q never moves out of turn, and it always answers.
A[] not (A.surprised or B.surprised)
a && b --> q

// The longest that q stays low.
sup{A.raised}: A.x
