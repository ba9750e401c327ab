"""`rsc report`: the figures and the page that set our results beside the paper's."""
