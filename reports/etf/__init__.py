"""Private. Fills a file that the UNFCCC's ETF reporting tool exported."""
