// Two stages of a Muller pipeline, with a four-phase handshake on each side. pipeline.xta is its environment.
// A stage copies the stage before it, once the stage after it has copied the last value.
`timescale 1ns / 1ns

// q follows a and b when they agree, and holds its value when they do not.
module c_element (input a, b, output q);
  wire both, hold_a, hold_b;

  and #(1:1:2) (both, a, b);
  and #(1:1:2) (hold_a, a, q);
  and #(1:1:2) (hold_b, b, q);
  or  #(1:1:2) (q, both, hold_a, hold_b);
endmodule

module pipeline (input req, output ack, output out_req, input out_ack);
  wire free1, free2;

  not #(1:1:2) (free1, out_req);
  not #(1:1:2) (free2, out_ack);
  c_element stage1 (.a(req), .b(free1), .q(ack));
  c_element stage2 (.a(ack), .b(free2), .q(out_req));
endmodule
