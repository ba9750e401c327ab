# auto on the digits, faces and posts of the paper.
version: 1
data: [usps, mnist, yaleb, pie, 20newsgroups]
runs: 3
metric: Average
method: [auto]
