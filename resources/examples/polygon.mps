* A polygon with 16 sides: an LP in two variables
* Its many rows give CG something to do, above all with --preconditioner diagonal.
NAME          POLYGON
OBJSENSE
    MAX
ROWS
 N  HEIGHT
 L  SIDE1
 L  SIDE2
 L  SIDE3
 L  SIDE4
 L  SIDE5
 L  SIDE6
 L  SIDE7
 L  SIDE8
 L  SIDE9
 L  SIDE10
 L  SIDE11
 L  SIDE12
 L  SIDE13
 L  SIDE14
 L  SIDE15
 L  SIDE16
COLUMNS
    x         HEIGHT       -0.15
    x         SIDE1          1.0
    x         SIDE2         0.84
    x         SIDE3         0.75
    x         SIDE4         0.23
    x         SIDE5        -0.11
    x         SIDE6        -0.34
    x         SIDE7        -0.84
    x         SIDE8        -0.93
    x         SIDE9         -1.0
    x         SIDE10       -0.82
    x         SIDE11       -0.73
    x         SIDE12       -0.29
    x         SIDE13        0.16
    x         SIDE14        0.33
    x         SIDE15        0.82
    x         SIDE16        0.95
    y         HEIGHT           1
    y         SIDE1         0.08
    y         SIDE2         0.54
    y         SIDE3         0.66
    y         SIDE4         0.97
    y         SIDE5         0.99
    y         SIDE6         0.94
    y         SIDE7         0.55
    y         SIDE8         0.36
    y         SIDE9        -0.02
    y         SIDE10       -0.57
    y         SIDE11       -0.68
    y         SIDE12       -0.96
    y         SIDE13       -0.99
    y         SIDE14       -0.94
    y         SIDE15       -0.57
    y         SIDE16        -0.3
RHS
    LIMIT     SIDE1         9.25
    LIMIT     SIDE2         10.3
    LIMIT     SIDE3        10.23
    LIMIT     SIDE4         8.11
    LIMIT     SIDE5          6.1
    LIMIT     SIDE6         4.66
    LIMIT     SIDE7         1.19
    LIMIT     SIDE8         0.24
    LIMIT     SIDE9         -1.2
    LIMIT     SIDE10       -2.46
    LIMIT     SIDE11       -2.56
    LIMIT     SIDE12       -2.11
    LIMIT     SIDE13       -0.49
    LIMIT     SIDE14        0.48
    LIMIT     SIDE15        4.95
    LIMIT     SIDE16        7.08
ENDATA
