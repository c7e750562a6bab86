\ A field with 14 sides: an LP in two variables, in the CPLEX LP format
Maximize
 gain: x + 0.75 y
Subject To
 side1: 0.83 x + 0.56 y <= 12.6
 side2: 0.66 x + 0.75 y <= 12.1
 side3: 0.1 x + 0.99 y <= 9.6
 side4: -0.3 x + 0.95 y <= 7
 side5: -0.68 x + 0.74 y <= 4.1
 side6: -0.93 x + 0.38 y <= 1.1
 side7: -1 x - 0.03 y <= -1.2
 side8: -0.86 x - 0.52 y <= -2.9
 side9: -0.5 x - 0.86 y <= -3.1
 side10: -0.19 x - 0.98 y <= -2.1
 side11: 0.17 x - 0.99 y <= 0
 side12: 0.65 x - 0.76 y <= 4.5
 side13: 0.91 x - 0.42 y <= 8.3
 side14: 1 x + 0.05 y <= 11.2
End
