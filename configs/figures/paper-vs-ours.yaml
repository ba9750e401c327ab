# The paper's Average against ours, for every row that both have.
version: 1
tables: [table3, table4, table5, table6]
