"""What the panel serves to other systems. A link only reads: none can change the panel."""
