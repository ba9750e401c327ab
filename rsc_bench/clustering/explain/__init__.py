"""What is said about a clustering: profiles, firmness, the verdict, the summary and the page."""
