"""Small functions that are compiled into each module which uses them, and all that depends on the compiler."""
