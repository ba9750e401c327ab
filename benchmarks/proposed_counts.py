"""How often `-k auto` finds the count of the shapes with at most 20 clusters, beside HDBSCAN."""

from sklearn.cluster import HDBSCAN

from rsc_bench import make_features
from rsc_bench.benchmark.compare.finding import find_sets
from rsc_bench.benchmark.compare.request import make_request
from rsc_bench.benchmark.compare.sets import load_sets
from rsc_bench.methods.auto import AutoInput
from rsc_bench.methods.auto.count import propose

MOST = 20
# HDBSCAN's least cluster size: its default, and shares of the rows. The best of them counts.
SIZES = {"5": lambda n: 5, **{f"n/{part}": lambda n, p=part: max(5, n // p) for part in (100, 30)}}

if __name__ == "__main__":
    request = make_request({"data": ["shapes"], "max_rows": 10_000})
    hits, tried = dict.fromkeys(["auto", "auto's best three", *SIZES], 0), 0
    for loaded in load_sets(find_sets(request, None), request).values():
        count = loaded.references[0].n_clusters
        if count > MOST:
            continue
        X = make_features(loaded.samples.dataset, "raw")
        counts = propose(AutoInput(X, "raw"), MOST, 0).counts
        tried += 1
        hits["auto"] += counts[0] == count
        hits["auto's best three"] += count in counts
        for name, size in SIZES.items():
            hits[name] += HDBSCAN(size(len(X)), copy=True).fit(X).labels_.max() + 1 == count
    for name, found in hits.items():
        print(f"{f'HDBSCAN, least size {name}' if name in SIZES else name}: {found} of {tried}")
