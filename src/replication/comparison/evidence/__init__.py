"""Small studies that serve only to judge the paper's claims on its method."""
