* An overbooked workshop: an LP without a solution
* The two orders need 46 hours, and there are 40.
NAME          OVERBOOKED
ROWS
 N  cost
 L  hours
 L  timber
 G  chairs_ordered
 G  tables_ordered
COLUMNS
    chairs    cost      3              hours           2
    chairs    timber    1              chairs_ordered  1
    tables    cost      9              hours           6
    tables    timber    4              tables_ordered  1
    shelves   cost      2              hours           1
RHS
    WEEK      hours     40             timber          100
    WEEK      chairs_ordered  8        tables_ordered  5
ENDATA
