"""Results made elsewhere: finding them in a file or folder, joining them, and saying so."""
