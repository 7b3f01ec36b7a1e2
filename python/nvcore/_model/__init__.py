"""What a problem is made of: costs, inventories, demand and priors."""
