# The time of each baseline beside its chains', for Tables 3 to 5.
version: 1
tables: [table3, table4, table5]
