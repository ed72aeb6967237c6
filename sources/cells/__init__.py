"""Private. Cuts text files and workbooks into cells, and reads the words and figures in them."""
