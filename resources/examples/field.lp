\ A field with 14 sides: an LP in two variables, in the CPLEX LP format
Maximize
 gain: east + 0.75 north
Subject To
 side1: 0.83 east + 0.56 north <= 12.6
 side2: 0.66 east + 0.75 north <= 12.1
 side3: 0.1 east + 0.99 north <= 9.6
 side4: -0.3 east + 0.95 north <= 7
 side5: -0.68 east + 0.74 north <= 4.1
 side6: -0.93 east + 0.38 north <= 1.1
 side7: -1 east - 0.03 north <= -1.2
 side8: -0.86 east - 0.52 north <= -2.9
 side9: -0.5 east - 0.86 north <= -3.1
 side10: -0.19 east - 0.98 north <= -2.1
 side11: 0.17 east - 0.99 north <= 0
 side12: 0.65 east - 0.76 north <= 4.5
 side13: 0.91 east - 0.42 north <= 8.3
 side14: 1 east + 0.05 north <= 11.2
End
