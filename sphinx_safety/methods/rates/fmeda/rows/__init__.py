"""From a team's table to components and their failure modes."""
