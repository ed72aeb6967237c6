"""Private. Reads the workbooks of a submission to the UNFCCC: the CRT, and the older CRF."""
