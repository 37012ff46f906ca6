"""Reading other people's wagon lists, from the file's format up to its vehicles."""
