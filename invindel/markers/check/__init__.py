"""The DNA check: every genome is annotated anew from the genes of the whole collection."""
