"""Private. A draft of the national inventory document: chapters 5 and 6, and annexes I and II.

The outline is that of decision 5/CMA.3, annex V.
"""
