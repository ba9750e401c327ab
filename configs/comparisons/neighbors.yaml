# Settings of one method side by side: how many neighbours should Ncut's graph have?
version: 1
data: shapes
max-rows: 2000
features: raw
method:
  - {name: ncut-5, method: ncut, param: ncut.n_neighbors=5}
  - {name: ncut-10, method: ncut, param: ncut.n_neighbors=10}
  - {name: ncut-30, method: ncut, param: ncut.n_neighbors=30}
