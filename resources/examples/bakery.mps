* A bakery's plan for the day: a small LP with names
* The best plan earns 712.5, from 125 loaves and 50 cakes.
NAME          BAKERY
OBJSENSE
    MAX
ROWS
 N  profit
 L  flour
 L  oven
 L  butter
COLUMNS
    loaves    profit    2.5            flour     0.5
    loaves    oven      2
    rolls     profit    0.65           flour     0.1
    rolls     oven      0.5            butter    0.02
    cakes     profit    8              flour     0.25
    cakes     oven      5              butter    0.4
    pies      profit    4              flour     0.3
    pies      oven      4              butter    0.25
RHS
    STOCK     flour     80             oven      500
    STOCK     butter    20
ENDATA
