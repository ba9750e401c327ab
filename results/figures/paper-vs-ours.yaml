version: 1
tables: [table3, table4, table5, table6]
