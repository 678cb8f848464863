// A latch of two NAND gates. A cone with a loop is explored exactly, from each of its stable states.
module sr_latch (set_n, reset_n, q, q_n);
  input set_n, reset_n;
  output q, q_n;

  NAND2 u_set   (.A(set_n), .B(q_n), .Y(q));
  NAND2 u_reset (.A(reset_n), .B(q), .Y(q_n));
endmodule
