"""Private. Annotated genomes to gene orders: names, families and the DNA check."""
