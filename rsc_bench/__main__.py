"""`python -m rsc_bench` is the `rsc` command."""

from rsc_bench.cli.main import main

if __name__ == "__main__":
    main(prog_name="rsc")
