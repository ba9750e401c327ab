# Aligned quality against time, for every method.
version: 1
tables: [table3, table4, table5, table6, restarts]
