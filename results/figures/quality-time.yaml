version: 1
tables: [table3, table5, table6]
