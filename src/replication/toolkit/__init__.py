"""The authors' toolkit: where it departs from the paper, and which points it chose."""
