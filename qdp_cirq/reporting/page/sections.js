// Opens the section that the address names.
