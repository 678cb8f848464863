// The valve is closed within 7 of the tank being full, and may take all of that.
A[] full && !Controller.closed imply level <= 7
sup{full && !Controller.closed}: level
