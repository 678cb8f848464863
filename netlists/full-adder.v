// A full adder of five gates. `abstract` turns it into one automaton, which ripple4.v can use in its place.
`timescale 1ns / 1ns
module full_adder (a, b, cin, sum, cout);
  input a, b, cin;
  output sum, cout;
  wire p, g, t;
  xor #(3:4:5) u_p (p, a, b);
  and #(2:2:3) u_g (g, a, b);
  xor #(3:4:5) u_sum (sum, p, cin);
  and #(2:2:3) u_t (t, p, cin);
  or #(2:2:3) u_cout (cout, g, t);
endmodule
