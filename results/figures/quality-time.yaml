version: 1
tables: [restarts, table3, table5, table6]
