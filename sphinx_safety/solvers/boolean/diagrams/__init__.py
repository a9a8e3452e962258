"""From a Boolean function to small decision diagrams."""
