version: 1
tables: [restarts, table3, table4, table5, table6]
