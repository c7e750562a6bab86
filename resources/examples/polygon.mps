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
    x         HEIGHT       -0.04
    x         SIDE1         -0.6
    x         SIDE2        -0.28
    x         SIDE3         -0.1
    x         SIDE4         0.03
    x         SIDE5         0.16
    x         SIDE6         0.36
    x         SIDE7         0.54
    x         SIDE8         0.75
    x         SIDE9         0.93
    x         SIDE10         1.0
    x         SIDE11        0.89
    x         SIDE12        0.58
    x         SIDE13       -0.12
    x         SIDE14       -0.82
    x         SIDE15       -0.99
    x         SIDE16       -0.97
    y         HEIGHT           1
    y         SIDE1         -0.8
    y         SIDE2        -0.96
    y         SIDE3         -1.0
    y         SIDE4         -1.0
    y         SIDE5        -0.99
    y         SIDE6        -0.93
    y         SIDE7        -0.84
    y         SIDE8        -0.66
    y         SIDE9        -0.37
    y         SIDE11        0.45
    y         SIDE12        0.81
    y         SIDE13        0.99
    y         SIDE14        0.57
    y         SIDE15        0.14
    y         SIDE16       -0.24
RHS
    LIMIT     SIDE1        -1.88
    LIMIT     SIDE2        -1.46
    LIMIT     SIDE3        -0.95
    LIMIT     SIDE4        -0.36
    LIMIT     SIDE5         0.42
    LIMIT     SIDE6         1.96
    LIMIT     SIDE7         3.66
    LIMIT     SIDE8         6.11
    LIMIT     SIDE9         8.88
    LIMIT     SIDE10        11.1
    LIMIT     SIDE11       12.08
    LIMIT     SIDE12       10.82
    LIMIT     SIDE13        4.94
    LIMIT     SIDE14        1.65
    LIMIT     SIDE15        -0.3
    LIMIT     SIDE16       -1.35
ENDATA
