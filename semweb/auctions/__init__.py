"""The pages and endpoints of stored auctions: curves, what-ifs and who sold."""
