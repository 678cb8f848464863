// The first stage of the circuit in Maler and Yovine's "Hardware timing verification using KRONOS".
// T1 pulls a wire up; T2, in series with T3 or T4, pulls it down. Both at once are a short, and this finds one.
//
//   gatetime verify *.tg short.q
A[] not (T1_on and T2_on and (T3_on or T4_on))
