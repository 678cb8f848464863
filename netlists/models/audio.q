// Every bit that is decoded is the one that was sent, and none is left over.
A[] !wrong
A[] Sender.idle && Receiver.idle imply count == 0
